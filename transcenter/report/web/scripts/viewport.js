// Panning and zooming by mouse, touch and keyboard. A point shows at point × scale + offset.

const MOST_ZOOM = 300;
const ZOOM_STEP = 1.6;
const KEY_STEP = 60;
// A pointer that moves no more pixels than this has clicked.
const CLICK_SLACK = 5;

class Viewport {
  // `places` and `bounds` are boxes of left, top, right and bottom: what to show at first, and
  // what there is to show. `changed` is told of each move, and `picked` of a click or of Enter.
  constructor(element, places, bounds, { changed, picked }) {
    Object.assign(this, { element, places, bounds, changed, picked });
    this.pointers = new Map();
    element.addEventListener("pointerdown", (event) => this.pointerDown(event));
    element.addEventListener("pointermove", (event) => this.pointerMove(event));
    element.addEventListener("pointerup", (event) => this.pointerUp(event));
    element.addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId));
    element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    element.addEventListener("keydown", (event) => this.key(event));
  }

  get middle() {
    return [this.width / 2, this.height / 2];
  }

  // How many times larger the map is than when it shows all places.
  get magnification() {
    return this.scale / this.wholeScale;
  }

  onScreen([x, y]) {
    return [x * this.scale + this.x, y * this.scale + this.y];
  }

  isInView([x, y], slack = 0) {
    return x >= -slack && x <= this.width + slack && y >= -slack && y <= this.height + slack;
  }

  // Takes the element's present size, and shows all places if that has changed.
  resize() {
    const { clientWidth, clientHeight } = this.element;
    if (!clientWidth || (clientWidth === this.width && clientHeight === this.height)) return;
    [this.width, this.height] = [clientWidth, clientHeight];
    this.element.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    const [left, top, right, bottom] = this.places;
    const border = Math.min(50, this.width / 14);
    const across = (this.width - 2 * border) / (right - left);
    const down = (this.height - 2 * border) / (bottom - top);
    // Places on one spot have no extent to fit.
    this.wholeScale = Math.min(across, down, 3);
    this.showAll();
  }

  showAll() {
    const [left, top, right, bottom] = this.places;
    this.centerOn([(left + right) / 2, (top + bottom) / 2], this.wholeScale);
  }

  centerOn([x, y], scale = this.scale) {
    this.moveTo(this.width / 2 - x * scale, this.height / 2 - y * scale, scale);
  }

  pan(across, down) {
    this.moveTo(this.x + across, this.y + down, this.scale);
  }

  // The spot of the screen at `[x, y]` stays where it is.
  zoom(factor, [x, y] = this.middle) {
    const scale = clamp(this.scale * factor, this.wholeScale, this.wholeScale * MOST_ZOOM);
    const ratio = scale / this.scale;
    this.moveTo(x - (x - this.x) * ratio, y - (y - this.y) * ratio, scale);
  }

  moveTo(x, y, scale) {
    const [left, top, right, bottom] = this.bounds.map((edge) => edge * scale);
    const within = (offset, least, most) =>
      least > most ? (least + most) / 2 : clamp(offset, least, most);
    this.x = within(x, this.width - right, -left);
    this.y = within(y, this.height - bottom, -top);
    this.scale = scale;
    // Until the map is magnified, a finger on it scrolls the page.
    this.element.classList.toggle("magnified", this.magnification > 1.01);
    this.changed();
  }

  spot(event) {
    const box = this.element.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  pointerDown(event) {
    if (event.button !== 0) return;
    this.element.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, this.spot(event));
    this.travel = this.pointers.size > 1 ? Infinity : 0;
  }

  pointerMove(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = this.spot(event);
    this.pointers.set(event.pointerId, now);
    this.travel += distance(before, now);
    const other = [...this.pointers.values()].find((spot) => spot !== now);
    if (other) this.zoom(distance(now, other) / distance(before, other) || 1, other);
    else this.pan(now[0] - before[0], now[1] - before[1]);
  }

  pointerUp(event) {
    const wasDown = this.pointers.delete(event.pointerId);
    if (wasDown && this.travel <= CLICK_SLACK) this.picked(this.spot(event), false);
  }

  // The wheel scrolls the page, until the reader has turned to the map or holds Ctrl.
  wheel(event) {
    if (!event.ctrlKey && !event.metaKey && document.activeElement !== this.element) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.zoom(ZOOM_STEP ** clamp(-pixels / (event.ctrlKey ? 40 : 120), -1, 1), this.spot(event));
  }

  key(event) {
    const actions = {
      ArrowLeft: () => this.pan(KEY_STEP, 0),
      ArrowRight: () => this.pan(-KEY_STEP, 0),
      ArrowUp: () => this.pan(0, KEY_STEP),
      ArrowDown: () => this.pan(0, -KEY_STEP),
      "+": () => this.zoom(ZOOM_STEP),
      "=": () => this.zoom(ZOOM_STEP),
      "-": () => this.zoom(1 / ZOOM_STEP),
      0: () => this.showAll(),
      Enter: () => this.picked(this.middle, true),
    };
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  }
}

function distance([x, y], [otherX, otherY]) {
  return Math.hypot(x - otherX, y - otherY);
}
