// Draw and move points, lines and polygons on a picture, by mouse, touch and keyboard.
//
// The page holds `<div class="drawing"><img ...></div>` and links drawing.css. A shape is a plain object:
//   kind     "line", "polygon", "circle" (its middle and a point on its rim) or "points" (loose and numbered)
//   points   [[x, y], ...] in the picture's own pixels; changed in place
//   label    shown beside it;  colour: any CSS colour;  arrow: mark a line's forward side
//   fixed    its points can be moved, but none added or taken away;  numbered: show their order;  unfilled: only its edge
//   centred  its label stands in its middle;  quiet: its label is not shown
// Other properties are the page's own and are left alone.

import { element, marksOf, sketchMarks } from "./drawing-marks.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const NEAR_PX = 12;
const tenths = (value) => Math.round(10 * value) / 10;

export class Drawing {
  shapes = [];
  selected = null;
  /** While true, moving any shape moves them all. */
  together = false;
  #sketch = null;
  #drag = null;

  /** `onChange(shape)` follows every finished move or removal; `onSelect(shape or null)` every choice. */
  constructor(frame, { width, height, readOnly = false, onChange = () => {}, onSelect = () => {} }) {
    Object.assign(this, { frame, width, height, readOnly, onChange, onSelect });
    frame.style.setProperty("--aspect", width / height);
    this.svg = element("svg", { role: "group", "aria-label": "Shapes on the picture", tabindex: -1 });
    this.#addHint();
    frame.append(this.svg);
    new ResizeObserver(() => this.render()).observe(frame);
    if (readOnly) return;
    this.svg.addEventListener("pointerdown", (event) => this.#press(event));
    this.svg.addEventListener("pointermove", (event) => this.#move(event));
    this.svg.addEventListener("pointerup", (event) => this.#release(event));
    this.svg.addEventListener("pointercancel", () => this.#drop());
    this.svg.addEventListener("keydown", (event) => this.#key(event));
  }

  /** Lets the user draw a shape like this one, of `count` points if given. Resolves to it, or to null. */
  draw({ count, hint, ...like }) {
    this.cancel();
    this.select(null);
    count ??= { line: 2, points: 1 }[like.kind] ?? Infinity;
    const ending = count === Infinity ? "End on the first point." : "";
    this.hint.textContent = `${hint ?? "Click to place each point."} ${ending}`;
    return new Promise((resolve) => {
      const cursor = [this.width / 2, this.height / 2];
      this.#sketch = { shape: { ...like, points: [] }, count, cursor, resolve, opener: document.activeElement };
      this.render();
      this.svg.focus({ preventScroll: true });
      this.frame.scrollIntoView({ block: "nearest" });
    });
  }

  /** Whether some points of a new shape are placed. */
  get isSketching() {
    return this.#sketch?.shape.points.length > 0;
  }

  /** Closes the polygon that is being drawn, if it has three corners. Resolves once `draw`'s caller has it. */
  async finish() {
    if (this.#canFinish) this.#endSketch(this.#sketch.shape);
  }

  /** Gives up the shape that is being drawn. */
  cancel() {
    this.#endSketch(null);
  }

  /** Replaces all shapes. */
  show(shapes) {
    this.shapes = shapes;
    if (!shapes.includes(this.selected)) this.selected = null;
    this.render();
  }

  select(shape) {
    if (shape === this.selected) return;
    this.selected = shape;
    this.render();
    this.onSelect(shape);
  }

  remove(shape) {
    if (this.svg.contains(document.activeElement)) this.svg.focus({ preventScroll: true });
    if (shape === this.selected) this.select(null);
    this.show(this.shapes.filter((other) => other !== shape));
    this.onChange(shape);
  }

  /** Call this after changing a shape from outside. */
  render() {
    const focused = this.svg.contains(document.activeElement) && document.activeElement.dataset.key;
    const view = { scale: this.#scale, width: this.frame.clientWidth, editable: !this.readOnly && !this.#sketch };
    const marks = this.shapes.map((shape, index) => marksOf(shape, index, shape === this.selected, view));
    if (this.#sketch) marks.push(sketchMarks(this.#sketch, view));
    this.svg.replaceChildren(...marks);
    this.svg.classList.toggle("sketching", Boolean(this.#sketch));
    this.svg.classList.toggle("holding", Boolean(this.selected));
    this.bar.hidden = !this.#sketch;
    this.finishButton.hidden = !this.#canFinish;
    if (focused) this.#focus(focused);
  }

  get #scale() {
    return this.frame.clientWidth / this.width;
  }

  get #canFinish() {
    return this.#sketch?.count === Infinity && this.#sketch.shape.points.length >= 3;
  }

  #addHint() {
    const make = (tag, className, textContent) => Object.assign(document.createElement(tag), { className, textContent });
    const cancel = make("button", "small", "Cancel");
    const keys = make("span", "muted drawing-keys", "Or: arrows move, Enter places, Esc cancels.");
    [this.bar, this.hint, this.finishButton] = [make("div", "drawing-hint"), make("span"), make("button", "small", "Finish")];
    cancel.type = this.finishButton.type = "button";
    cancel.addEventListener("click", () => this.cancel());
    this.finishButton.addEventListener("click", () => this.finish());
    this.bar.role = "status";
    this.bar.hidden = true;
    this.bar.append(this.hint, keys, this.finishButton, cancel);
    this.frame.after(this.bar);
  }

  #focus(key) {
    (this.svg.querySelector(`[data-key="${key}"]`) ?? this.svg).focus({ preventScroll: true });
  }

  #inside([x, y]) {
    const bound = (value, most) => tenths(Math.min(Math.max(value, 0), most));
    return [bound(x, this.width), bound(y, this.height)];
  }

  #pointOf(event) {
    const { left, top } = this.svg.getBoundingClientRect();
    return this.#inside([(event.clientX - left) / this.#scale, (event.clientY - top) / this.#scale]);
  }

  #near(a, b, screenPx = NEAR_PX) {
    return Boolean(a) && Math.hypot(a[0] - b[0], a[1] - b[1]) * this.#scale < screenPx;
  }

  #partOf(target) {
    const [index, point] = (target.closest("[data-key]")?.dataset.key ?? "").split(":");
    return { shape: index ? this.shapes[index] : null, index, point: point && Number(point) };
  }

  #place(point) {
    const { shape, count } = this.#sketch;
    const repeats = this.#near(shape.points.at(-1), point, 4);
    if (this.#canFinish && (repeats || this.#near(shape.points[0], point))) return this.#endSketch(shape);
    if (!repeats) shape.points.push(point);
    if (shape.points.length === count) return this.#endSketch(shape);
    this.render();
  }

  #endSketch(shape) {
    if (!this.#sketch) return;
    const { resolve, opener } = this.#sketch;
    this.#sketch = this.#drag = null;
    if (shape) this.shapes.push(shape);
    this.render();
    this.select(shape);
    if (shape) this.#focus(this.shapes.length - 1);
    else opener?.focus({ preventScroll: true });
    resolve(shape);
  }

  #press(event) {
    if (event.button !== 0 || !event.isPrimary) return;
    event.preventDefault();
    const from = this.#pointOf(event);
    if (this.#sketch) {
      this.svg.focus({ preventScroll: true });
      this.svg.setPointerCapture(event.pointerId);
      this.#sketch.cursor = from;
      this.#drag = { from };
      return this.#place(from);
    }
    let { shape, index, point } = this.#partOf(event.target);
    this.select(shape);
    if (!shape) return;
    const adds = point % 1 > 0;
    if (adds) shape.points.splice((point = Math.ceil(point)), 0, from);
    this.#drag = { shape, point, from, before: this.shapes.map((each) => each.points), changed: adds };
    this.svg.setPointerCapture(event.pointerId);
    this.render();
    this.#focus(point === undefined ? index : `${index}:${point}`);
  }

  #move(event) {
    const to = this.#pointOf(event);
    if (this.#sketch) {
      this.#sketch.cursor = to;
    } else if (this.#drag && (this.#drag.changed || !this.#near(this.#drag.from, to, 2))) {
      const { shape, point, from, before } = this.#drag;
      this.shapes.forEach((each, index) => (each.points = before[index]));
      this.#shift(shape, point, [to[0] - from[0], to[1] - from[1]]);
      this.#drag.changed = true;
    } else return;
    this.render();
  }

  #release(event) {
    const to = this.#pointOf(event);
    const dragsLine = this.#sketch?.count === 2 && this.#drag && !this.#near(this.#drag.from, to);
    if (dragsLine) this.#place(to);
    this.#drop();
  }

  #drop() {
    const drag = this.#drag;
    this.#drag = null;
    if (drag?.changed) this.onChange(drag.shape);
  }

  /** Moves a point or a shape, but not out of the picture; with `together`, all shapes, anywhere. */
  #shift(shape, point, by) {
    const isWhole = this.together || point === undefined || (shape.kind === "circle" && point === 0);
    const moves = (index) => isWhole || index === point;
    const [dx, dy] = [this.width, this.height].map((most, axis) => {
      const values = shape.points.filter((_, index) => moves(index)).map((each) => each[axis]);
      const [least, greatest] = [Math.min(0, -Math.min(...values)), Math.max(0, most - Math.max(...values))];
      return this.together ? by[axis] : Math.min(Math.max(by[axis], least), greatest);
    });
    for (const each of this.together ? this.shapes : [shape]) {
      each.points = each.points.map(([x, y], index) => (moves(index) ? [tenths(x + dx), tenths(y + dy)] : [x, y]));
    }
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const stride = event.shiftKey ? 1 : Math.max(2, Math.round(this.width / 100));
    const by = ARROWS[event.key]?.map((sign) => sign * stride);
    const handled = this.#sketch ? this.#sketchKey(event.key, by) : this.#shapeKey(event, by);
    if (handled) event.preventDefault();
  }

  #sketchKey(key, by) {
    const sketch = this.#sketch;
    if (by) sketch.cursor = this.#inside([sketch.cursor[0] + by[0], sketch.cursor[1] + by[1]]);
    else if (key === "Enter" || key === " ") this.#place(sketch.cursor);
    else if (key === "Backspace" || key === "Delete") sketch.shape.points.pop();
    else if (key === "Escape") this.cancel();
    else return false;
    this.render();
    return true;
  }

  #shapeKey({ key, target }, by) {
    const { shape, index, point } = this.#partOf(target);
    if (!shape) return false;
    const reshapes = shape.kind === "polygon" && !shape.fixed && point !== undefined;
    const removes = key === "Delete" || key === "Backspace";
    if (key === "Enter" || key === " " || key === "Escape") {
      this.select(key === "Escape" ? null : shape);
      this.#focus(index);
      return true;
    }
    if (removes && !(reshapes && shape.points.length > 3)) {
      this.remove(shape);
      return true;
    }
    if (by) this.#shift(shape, point, by);
    else if (removes) shape.points.splice(point, 1);
    else if (reshapes && (key === "+" || key === "Insert")) {
      const [[x1, y1], [x2, y2]] = [shape.points[point], shape.points[(point + 1) % shape.points.length]];
      shape.points.splice(point + 1, 0, this.#inside([(x1 + x2) / 2, (y1 + y2) / 2]));
    } else return false;
    this.select(shape);
    this.render();
    this.onChange(shape);
    return true;
  }
}
