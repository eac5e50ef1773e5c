// Lines and dots that look alike share one path, so that thousands of them draw quickly.

function rounded([x, y]) {
  return `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;
}

function addTo(paths, look, step) {
  if (!paths.has(look)) paths.set(look, []);
  paths.get(look).push(step);
}

// Returns a path for each look, which is a color and a width. The widest go beneath.
function strokes(paths, opacityOf) {
  const looks = [...paths].map(([look, steps]) => [...look.split(" "), steps.join("")]);
  looks.sort((one, other) => other[1] - one[1]);
  return looks.map(([stroke, width, d]) =>
    svg("path", {
      d,
      stroke,
      "stroke-width": width,
      "stroke-opacity": opacityOf(width),
      class: "stroke",
    }),
  );
}
