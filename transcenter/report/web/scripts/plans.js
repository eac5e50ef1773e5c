// The places and the plans, as places.py stores them. Suppliers come first, then centers.

// Returns the rows that `runs` names, by the start and the length of each run.
function rowsOf(pool, runs) {
  const parts = [];
  for (let at = 0; at < runs.length; at += 2) {
    parts.push(pool.slice(runs[at], runs[at] + runs[at + 1]));
  }
  return parts.flat();
}

class Plan {
  constructor(places, key) {
    const stored = places.plans[key];
    this.places = places;
    this.key = String(key);
    this.name = stored.name;
    this.summary = stored.summary;
    this.isToday = stored.isToday;
    this.states = stored.states;
    this.siteCount = stored.states.length;
    this.lanes = rowsOf(places.lanes, stored.lanes).map(([origin, destination, ...cells]) => {
      return { origin, destination, cells, quantity: cellValue(cells[0]) };
    });
    this.lanes.sort((one, other) => other.quantity - one.quantity);
    this.inbound = places.names.map(() => []);
    this.outbound = places.names.map(() => []);
    this.sizes = places.names.map((_, place) => stored.sizes[place] ?? 0);
    for (const lane of this.lanes) {
      this.inbound[lane.destination].push(lane);
      this.outbound[lane.origin].push(lane);
      if (!this.isSite(lane.destination)) this.sizes[lane.destination] += lane.quantity;
    }
    const figures = rowsOf(places.figures, stored.figures);
    this.storedFigures = new Map(figures.map(([place, ...texts]) => [place, texts]));
  }

  isSite(place) {
    return place < this.siteCount;
  }

  noun(place) {
    if (!this.isSite(place)) return "consumer";
    return place < this.places.supplierCount ? "supplier" : "center";
  }

  // The suppliers and centers, with the largest first.
  get sites() {
    return this.states.map((_, site) => site).sort((a, b) => this.sizes[b] - this.sizes[a]);
  }

  marker(site) {
    const marker = this.places.markers[this.noun(site)][this.states[site]];
    return this.isToday && this.isRejected(site) ? { ...marker, legend: "Not open" } : marker;
  }

  isRejected(place) {
    return this.states[place] === "rejected";
  }

  // A consumer has the color of the site that sends it most.
  color(place) {
    const site = this.isSite(place) ? place : this.inbound[place][0]?.origin;
    return this.places.colors[site] ?? this.places.neutralColor;
  }

  // Returns pairs of a label and a text.
  figures(place) {
    const texts = this.storedFigures.get(place);
    if (!texts) return [["Demand", this.laneTexts(this.inbound[place][0])[0]]];
    return texts.flatMap((label, at) => (at % 2 ? [] : [[label, texts[at + 1]]]));
  }

  // Returns the quantity, the transport cost and the distance. One that is not known is empty.
  laneTexts(lane) {
    return lane.cells.map((cell, at) => cellText(cell, this.places.laneStyles[at]));
  }
}

// Returns a site's marker about the origin.
function markerShape(marker, color, radius) {
  return svg("polygon", {
    points: marker.corners.map(([x, y]) => `${x * radius},${y * radius}`).join(" "),
    fill: marker.fill ?? color,
    stroke: marker.outline,
  });
}

// Returns a marker as a small picture to stand in text.
function markerIcon(marker, color) {
  const box = { viewBox: "-10 -10 20 20", class: "icon", "aria-hidden": "true" };
  return svg(
    "svg",
    box,
    marker ? markerShape(marker, color, 6) : svg("circle", { r: 4, fill: color }),
  );
}
