// Objects that the user points out to the detector: marked on the picture, listed beside it, kept in a hidden field.

import { EXAMPLE_COLOUR } from "./marks.js";

const find = (selector) => document.querySelector(selector);
const tenths = (value) => Math.round(10 * value) / 10;

export class Examples {
  /** `frame()` is the number of the frame on show, and `goTo(frame)` shows another. */
  constructor(form, drawing, { frame, goTo, onChange }) {
    Object.assign(this, { field: form.elements["detector.examples"], drawing, frame, goTo, onChange });
    /** Each is [frame, left, top, width, height]. A point has no size. */
    this.all = JSON.parse(this.field.value || "null") ?? [];
    find("#click-example").addEventListener("click", () => this.#add("points", "Click the middle of one object."));
    find("#box-example").addEventListener("click", () => this.#add("line", "Drag across one object, from corner to corner."));
    this.#list();
  }

  /** The boxes of those in the frame on show. */
  boxes() {
    return this.all.filter(([frame]) => frame === this.frame()).map(([, ...box]) => box);
  }

  async #add(kind, hint) {
    await this.drawing.finish();
    const mark = await this.drawing.draw({ kind, hint, colour: EXAMPLE_COLOUR });
    if (!mark) return;
    this.drawing.show(this.drawing.shapes.filter((shape) => shape !== mark));
    const [[x, y], [otherX, otherY] = [x, y]] = mark.points;
    const box = [Math.min(x, otherX), Math.min(y, otherY), Math.abs(x - otherX), Math.abs(y - otherY)];
    this.#keep([...this.all, [this.frame(), ...box.map(tenths)]]);
  }

  #keep(all) {
    this.all = all;
    this.field.value = JSON.stringify(all);
    this.#list();
    this.onChange();
  }

  #list() {
    const row = (example, index) => {
      const item = find("#example-row").content.firstElementChild.cloneNode(true);
      const [show, remove] = item.querySelectorAll("button");
      show.textContent = `Example ${index + 1}, in frame ${example[0]}`;
      show.addEventListener("click", () => this.goTo(example[0]));
      remove.ariaLabel = `Remove example ${index + 1}`;
      remove.addEventListener("click", () => {
        this.#keep(this.all.filter((other) => other !== example));
        find("#click-example").focus();
      });
      return item;
    };
    find("#examples").replaceChildren(...this.all.map(row));
  }
}
