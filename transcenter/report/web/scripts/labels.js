// The names on the map. Each goes on a free side of its place, or is left out.

// Consumers and sites that were not chosen are named only while so few of them are in view.
const MOST_NAMED = 40;
const MOST_LABELS = 120;
// In pixels.
const HALF_LINE = 7;

// Returns the labels of the sites and consumers in view. The important ones choose first.
function mapLabels(map, sites, consumers) {
  const { plan, selected, spots } = map;
  const chosen = sites.filter((site) => !plan.isRejected(site));
  const centers = chosen.filter((site) => plan.noun(site) === "center");
  const others = [...sites.filter((site) => plan.isRejected(site)), ...consumers];
  const main = new Set([selected, ...centers, ...chosen]);
  const named = new Set([...main, ...(others.length > MOST_NAMED ? [] : others)]);
  const taken = chosen.map((site) => boxAbout(spots[site], map.radius(site), map.radius(site)));
  const labels = [];
  for (const place of [...named].filter((each) => spots[each]).slice(0, MOST_LABELS)) {
    const name = map.places.names[place];
    const text = name.length > 28 ? `${name.slice(0, 13)}…${name.slice(-13)}` : name;
    // Measuring each text would be slow, so its width is judged by its length.
    const halfWidth = (main.has(place) ? 3.8 : 3.1) * text.length;
    const spot = freeSpot(map, place, halfWidth, taken);
    if (!spot) continue;
    taken.push(boxAbout(spot, halfWidth, HALF_LINE));
    const look = main.has(place) ? "label main" : "label";
    labels.push(svg("text", { x: spot[0], y: spot[1] + 4, class: look }, text));
  }
  return labels;
}

// Returns the middle of a label beside the place, if there is room on any side.
function freeSpot(map, place, halfWidth, taken) {
  const [x, y] = map.spots[place];
  const gap = 1.3 * map.radius(place) + 3;
  const sides = [
    [x + gap + halfWidth, y],
    [x - gap - halfWidth, y],
    [x, y - gap - HALF_LINE],
    [x, y + gap + HALF_LINE],
  ];
  return sides.find((spot) => {
    const box = boxAbout(spot, halfWidth, HALF_LINE);
    const fits = map.view.isInView(box.slice(0, 2)) && map.view.isInView(box.slice(2));
    return fits && !taken.some((other) => overlap(box, other));
  });
}

function boxAbout([x, y], across, down) {
  return [x - across, y - down, x + across, y + down];
}

function overlap(one, other) {
  return one[0] < other[2] && other[0] < one[2] && one[1] < other[3] && other[1] < one[3];
}
