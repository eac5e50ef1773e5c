// The map. It is drawn afresh after each move, so that symbols and names keep their size.

// With more consumers than this in view, they are drawn finer.
const CROWD = 300;
// In pixels: how far from a place a click still picks it.
const REACH = 12;
// Past this magnification the coasts are too rough to trust, and fade.
const SHARP_COASTS = 20;
const NUDGES = [
  [0, 0],
  [-9, -9],
  [9, -9],
  [-9, 9],
  [9, 9],
];
const UNSERVED_COLOR = "#A6A6A6";

class PlanMap {
  constructor(places, select) {
    this.places = places;
    this.geography = places.map;
    this.select = select;
    this.element = document.getElementById("map");
    const layers = this.geography.layers.map((attributes) => svg("path", attributes));
    this.backdrop = svg("g", { class: "backdrop" }, layers);
    this.drawing = svg("g");
    this.sea = svg("rect", { fill: this.geography.background });
    this.element.append(this.sea, this.backdrop, this.drawing);
    this.view = new Viewport(this.element, extentOf(this.geography.points), this.geography.bounds, {
      changed: () => this.drawSoon(),
      picked: (spot, atAnyDistance) => this.pick(spot, atAnyDistance),
    });
    const zooms = {
      in: () => this.view.zoom(ZOOM_STEP, this.focusOfZoom()),
      out: () => this.view.zoom(1 / ZOOM_STEP, this.focusOfZoom()),
      all: () => this.view.showAll(),
    };
    for (const button of document.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", zooms[button.dataset.zoom]);
    }
    this.view.resize();
    new ResizeObserver(() => this.view.resize()).observe(this.element.parentElement);
  }

  // `selection` is a list of one place, or of none.
  show(plan, [selected]) {
    this.plan = plan;
    this.selected = selected;
    this.largestSite = Math.max(...plan.sizes.slice(0, plan.siteCount)) || 1;
    this.largestConsumer =
      plan.sizes.slice(plan.siteCount).reduce((a, b) => Math.max(a, b), 0) || 1;
    this.drawLegend();
    this.draw();
  }

  // The buttons keep the picked place in view.
  focusOfZoom() {
    const point = this.geography.points[this.selected];
    const spot = point && this.view.onScreen(point);
    return spot && this.view.isInView(spot) ? spot : this.view.middle;
  }

  // Brings a place that was picked by name into view.
  reveal(place) {
    const point = this.geography.points[place];
    if (point && !this.view.isInView(this.view.onScreen(point), -20)) this.view.centerOn(point);
  }

  // A site wins over the consumers about it. Another click there takes the next of them.
  pick(spot, atAnyDistance) {
    const gaps = this.spots.map((own, place) => {
      const body = this.plan.isSite(place) ? this.radius(place) : 0;
      return own ? Math.max(distance(own, spot), body / 2) - body : Infinity;
    });
    const least = gaps.reduce((a, b) => Math.min(a, b));
    if (least > REACH && !atAnyDistance) return this.select([]);
    const hits = [...gaps.keys()].filter((place) => gaps[place] <= Math.max(least, 0) + 1);
    hits.sort((one, other) => gaps[one] - gaps[other]);
    return this.select([hits[(hits.indexOf(this.selected) + 1) % hits.length]]);
  }

  drawSoon() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = undefined;
      this.draw();
    });
  }

  draw() {
    const { plan, view } = this;
    this.spots = this.geography.points.map((point) => point && view.onScreen(point));
    const isInView = (place) => this.spots[place] && view.isInView(this.spots[place], 15);
    const consumers = [...this.spots.keys()].slice(plan.siteCount).filter(isInView);
    const sites = plan.sites.filter(isInView);
    if (sites.length <= CROWD) this.moveApart(sites.filter((site) => !plan.isRejected(site)));
    this.crowding = Math.max(consumers.length / CROWD, 1);
    const lanes = this.selectedLanes();
    const linked = new Set(lanes.flatMap((lane) => [lane.origin, lane.destination]));
    const dimmed = { class: lanes.length ? "dimmed" : null };
    // The smallest sites, and those that were not chosen, go beneath the others.
    const markers = sites.map((site) => this.siteMarker(site)).reverse();
    const linkedConsumers = consumers.filter((place) => linked.has(place));
    this.drawBackdrop();
    this.drawing.replaceChildren(
      svg("g", dimmed, this.lanePaths(plan.lanes), this.dotPaths(consumers)),
      svg("g", {}, this.lanePaths(lanes), this.dotPaths(linkedConsumers)),
      svg("g", {}, markers),
      svg("g", {}, this.selectionRing(), mapLabels(this, sites, consumers)),
      this.overlay(),
    );
  }

  // Moves each site just out from under those before it, so that a plant and a center in one town
  // both show.
  moveApart(sites) {
    sites.forEach((site, at) => {
      const [x, y] = this.spots[site];
      const isClear = (spot) =>
        sites
          .slice(0, at)
          .every((other) => distance(spot, this.spots[other]) >= this.radius(other));
      const spots = NUDGES.map(([across, down]) => [x + across, y + down]);
      this.spots[site] = spots.find(isClear) ?? [x, y];
    });
  }

  selectedLanes() {
    const { plan, selected } = this;
    return selected === undefined ? [] : [...plan.inbound[selected], ...plan.outbound[selected]];
  }

  drawBackdrop() {
    const { x, y, scale, magnification } = this.view;
    const [left, top, right, bottom] = this.geography.bounds;
    const opacity = clamp(2 - magnification / SHARP_COASTS, 0, 1);
    const transform = `translate(${x} ${y}) scale(${scale * this.geography.detail})`;
    filled(this.backdrop, { transform, opacity }, []);
    const size = { width: (right - left) * scale, height: (bottom - top) * scale };
    filled(this.sea, { x: x + left * scale, y: y + top * scale, opacity, ...size }, []);
  }

  lanePaths(lanes) {
    const paths = new Map();
    const largest = this.plan.lanes[0].quantity;
    const thinnest = lanes.length > CROWD ? 0.5 : 1.5;
    for (const { origin, destination, quantity } of lanes) {
      const [start, end] = [this.spots[origin], this.spots[destination]];
      const width = thinnest + Math.round((6 * quantity) / largest);
      addTo(paths, `${this.plan.color(origin)} ${width}`, `M${rounded(start)}L${rounded(end)}`);
    }
    const faintness = Math.max(lanes.length / CROWD, 1) ** 0.5;
    return strokes(paths, (width) => (width > 1 ? 0.55 : 0.55 / faintness));
  }

  // A dot is a line of no length with round ends.
  dotPaths(consumers) {
    const paths = new Map();
    for (const place of consumers) {
      const width = Math.round(2 * this.radius(place));
      const color = this.plan.sizes[place] ? this.plan.color(place) : UNSERVED_COLOR;
      addTo(paths, `${color} ${width}`, `M${rounded(this.spots[place])}h0`);
    }
    return strokes(paths, () => 0.9);
  }

  radius(place) {
    const { plan } = this;
    const fit = clamp(this.view.width / 700, 0.7, 1);
    if (plan.isRejected(place)) return 4 * fit;
    if (plan.isSite(place)) return (7 + 4 * Math.sqrt(plan.sizes[place] / this.largestSite)) * fit;
    const radius = 2.5 + 4.5 * Math.sqrt(plan.sizes[place] / this.largestConsumer);
    return Math.max((radius * fit) / this.crowding ** 0.25, 1);
  }

  siteMarker(site) {
    const shape = markerShape(this.plan.marker(site), this.plan.color(site), this.radius(site));
    const attributes = { transform: `translate(${this.spots[site]})`, "data-site": site };
    return filled(shape, attributes, [svg("title", {}, this.places.names[site])]);
  }

  selectionRing() {
    const spot = this.spots[this.selected];
    if (!spot) return null;
    const radius = 1.3 * this.radius(this.selected) + 5;
    return svg("circle", { cx: spot[0], cy: spot[1], r: radius, class: "ring" });
  }

  // The scale bar, the credit, and the cross at which Enter picks.
  overlay() {
    const { width, height, scale, middle } = this.view;
    const { pixelsPerDistance, unit, scaleRemark, credit } = this.geography;
    const most = 110 / (pixelsPerDistance * scale);
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * [5, 2, 1].find((digit) => digit * power <= most || digit === 1);
    const figure = length.toLocaleString("en-US", { maximumSignificantDigits: 1 });
    const text = `${figure} ${unit}${scaleRemark}`;
    return svg(
      "g",
      { class: "overlay" },
      svg("path", { d: `M12 ${height - 28}v5h${length * pixelsPerDistance * scale}v-5` }),
      svg("text", { x: 12, y: height - 33, id: "scale" }, text),
      svg("text", { x: width - 6, y: height - 6, class: "credit" }, credit),
      svg("path", { d: `M${middle}m-9 0h18m-9-9v18`, class: "crosshair" }),
    );
  }

  drawLegend() {
    const { plan } = this;
    const markers = new Map(
      plan.sites.map((site) => [plan.marker(site).legend, plan.marker(site)]),
    );
    const entry = (marker, text, color = this.places.neutralColor) =>
      html("li", {}, markerIcon(marker, color), text);
    const hasUnserved = plan.sizes.some((size, place) => !size && !plan.isSite(place));
    const entries = [...markers].map(([text, marker]) => entry(marker, text));
    entries.push(entry(null, "Consumer, in the color of its main source"));
    if (hasUnserved) entries.push(entry(null, "Receives nothing", UNSERVED_COLOR));
    document.getElementById("map-legend").replaceChildren(...entries);
  }
}

function extentOf(points) {
  let box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points.filter(Boolean)) {
    box = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
  }
  return box;
}
