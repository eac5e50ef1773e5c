// The panel beside the map: finding a place, and its figures and lanes.

const MOST_FOUND = 8;
// A list shows this many rows, and a button for more.
const LIST_ROWS = 30;
const STATE_WORDS = {
  kept: "kept",
  new: "new",
  closed: "closed",
  rejected: "not open",
  open: "open",
};

class Panel {
  // `today` is today's plan, if there is one. `goTo` takes a list of one place, or of none.
  constructor(places, today, goTo) {
    Object.assign(this, { places, today, goTo });
    this.content = document.getElementById("place");
    this.found = document.getElementById("found");
    this.search = document.getElementById("find");
    this.search.addEventListener("input", () => this.find());
    this.search.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.found.querySelector("button")?.click();
    });
  }

  // `selection` is a list of one place, of a group's places, or of none.
  show(plan, selection) {
    this.plan = plan;
    let parts = this.siteLists();
    if (selection.length) {
      const back = html(
        "button",
        { type: "button", class: "back control", click: () => this.open([]) },
        "← All sites",
      );
      parts = [back, ...(selection.length > 1 ? this.group(selection) : this.place(selection[0]))];
    }
    this.content.replaceChildren(...parts.filter(Boolean));
    this.content.scrollTop = 0;
  }

  // The button that was pressed is about to go, so the focus moves to what replaces it.
  open(selection) {
    this.search.value = "";
    this.found.replaceChildren();
    this.goTo(selection);
    this.content.focus({ preventScroll: true });
  }

  find() {
    const query = folded(this.search.value.trim());
    this.foldedNames ??= this.places.names.map(folded);
    const names = this.foldedNames;
    const matches = matcher(query);
    const hits = query ? [...names.keys()].filter((place) => matches(names[place])) : [];
    const rank = (place) => (names[place] === query ? 0 : names[place].startsWith(query) ? 1 : 2);
    hits.sort((one, other) => rank(one) - rank(other));
    const items = hits
      .slice(0, MOST_FOUND)
      .map((place) => html("li", {}, this.link(place), html("small", {}, this.plan.noun(place))));
    const status = query && `${counted(hits.length, "place")} found.`;
    this.found.replaceChildren(html("ul", {}, items), html("p", { role: "status" }, status));
  }

  link(place) {
    const name = html("span", {}, this.places.names[place]);
    const attributes = { type: "button", class: "place-link", click: () => this.open([place]) };
    return html("button", attributes, this.icon(place), name);
  }

  // Only the map has markers.
  icon(place) {
    const { plan } = this;
    return markerIcon(
      this.places.map && plan.isSite(place) && plan.marker(place),
      plan.color(place),
    );
  }

  siteLists() {
    const { plan } = this;
    const lists = [
      ["Centers", "Throughput", (site) => plan.noun(site) === "center" && !plan.isRejected(site)],
      ["Suppliers", "Supplied", (site) => plan.noun(site) === "supplier" && !plan.isRejected(site)],
    ];
    const row = (site) => [
      site,
      plan.states[site] === "closed" ? "closed" : plan.figures(site)[0][1],
    ];
    const tables = lists.map(([title, figure, belongs]) =>
      this.list([title, figure], plan.sites.filter(belongs), row),
    );
    const rejected = plan.sites.filter((site) => plan.isRejected(site));
    const others = this.list(
      [rejected.length && plan.marker(rejected[0]).legend],
      rejected,
      (site) => [site],
    );
    return [...tables, others && html("div", { class: "control" }, others)];
  }

  group(members) {
    const { plan } = this;
    const title = counted(members.length, plan.noun(members[0]));
    const largestFirst = [...members].sort((one, other) => plan.sizes[other] - plan.sizes[one]);
    const headers = ["Name", plan.figures(members[0])[0][0]];
    const row = (place) => [place, plan.figures(place)[0][1]];
    return [html("h3", {}, title), this.list(headers, largestFirst, row)];
  }

  place(place) {
    const { plan } = this;
    const noun = plan.noun(place);
    const state = plan.isSite(place) ? `, ${STATE_WORDS[plan.states[place]]}` : "";
    const figures = [...plan.figures(place), ...this.figuresOfToday(place)].map(([label, text]) =>
      html("div", {}, html("dt", {}, label), html("dd", {}, text)),
    );
    return [
      html("h3", {}, this.icon(place), this.places.names[place]),
      html("p", { class: "kind" }, noun[0].toUpperCase() + noun.slice(1) + state),
      html("dl", { class: "facts" }, figures),
      this.lanes("From", plan.inbound[place], (lane) => lane.origin),
      this.lanes("To", plan.outbound[place], (lane) => lane.destination),
    ];
  }

  figuresOfToday(place) {
    const { plan, today } = this;
    if (!today || plan.isToday) return [];
    if (plan.isSite(place)) {
      const [label, text] = today.figures(place)[0];
      return [[`${label} today`, text]];
    }
    const sources = today.inbound[place].map((lane) => this.places.names[lane.origin]);
    return sources.length ? [["Served today from", sources.join(", ")]] : [];
  }

  lanes(header, lanes, otherEnd) {
    const unit = this.places.map?.unit;
    const headers = ["Quantity", "Transport", { km: "km", miles: "Miles" }[unit] ?? "Distance"];
    const known = [0, 1, 2].filter((at) => lanes.some((lane) => lane.cells[at] !== null));
    const row = (lane) => [otherEnd(lane), ...known.map((at) => this.plan.laneTexts(lane)[at])];
    return this.list([header, ...known.map((at) => headers[at])], lanes, row);
  }

  // Returns a table of the items, or null if there are none. `rowOf` gives a place, then texts.
  list([first, ...headers], items, rowOf) {
    if (!items.length) return null;
    const numbers = (tag, texts) => texts.map((text) => html(tag, { class: "number" }, text));
    const head = html("thead", {}, html("tr", {}, html("th", {}, first), numbers("th", headers)));
    const body = html("tbody");
    const more = html("button", { type: "button", class: "more" });
    const showMore = (amount) => {
      for (const item of items.slice(body.rows.length, body.rows.length + amount)) {
        const [place, ...texts] = rowOf(item);
        body.append(html("tr", {}, html("td", {}, this.link(place)), numbers("td", texts)));
      }
      more.textContent = `${grouped(items.length - body.rows.length)} more`;
      more.hidden = body.rows.length === items.length;
    };
    more.addEventListener("click", () => showMore(MORE_ROWS));
    showMore(LIST_ROWS);
    return html("div", {}, html("table", {}, head, body), more);
  }
}
