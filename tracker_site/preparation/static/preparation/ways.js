// The finalists of the detector's trial, each as a frame with its boxes. A click chooses one.

import { loaded, outline } from "./marks.js";

const WIDTH_PX = 360;
const find = (selector) => document.querySelector(selector);
const keyOf = (recipe) => JSON.stringify(Object.entries(recipe).sort());

export class Ways {
  #ways = [];
  #drawn = "";

  /** `frameUrl(number)` is the address of a frame. */
  constructor(form, { width, height }, frameUrl, onChange) {
    Object.assign(this, { field: form.elements["detector.recipe"], width, height, frameUrl, onChange });
    find("#automatic").addEventListener("click", () => this.#choose(null));
    find("#remedies").addEventListener("toggle", () => this.#draw());
  }

  get chosen() {
    return JSON.parse(this.field.value || "null");
  }

  /** The first is the one in use. They are listed in an order of their own, so that a choice moves none. */
  show(ways) {
    const listed = ways.map((way, rank) => ({ ...way, key: keyOf(way.recipe), isInUse: !rank }));
    this.#ways = listed.sort((a, b) => a.words.localeCompare(b.words));
    this.#draw();
  }

  #choose(recipe) {
    this.field.value = JSON.stringify(recipe);
    if (recipe) for (const way of this.#ways) way.isInUse = way.key === keyOf(recipe);
    this.#draw();
    this.onChange();
  }

  /** Frames are fetched only once the part is unfolded. */
  #draw() {
    find("#choosing").hidden = this.#ways.length < 2 && !this.chosen;
    find("#automatic").hidden = !this.chosen;
    if (!find("#remedies").open) return;
    const pictures = JSON.stringify(this.#ways.map(({ key, frame, boxes }) => [key, frame, boxes]));
    if (pictures !== this.#drawn) find("#ways").replaceChildren(...this.#ways.map((way) => this.#button(way)));
    this.#drawn = pictures;
    this.#ways.forEach((way, place) => (find("#ways").children[place].ariaPressed = way.isInUse));
  }

  #button({ recipe, words, objects, frame, boxes }) {
    const button = find("#way").content.firstElementChild.cloneNode(true);
    const [canvas, title, count] = button.children;
    const scale = WIDTH_PX / this.width;
    Object.assign(canvas, { width: WIDTH_PX, height: Math.round(this.height * scale) });
    [title.textContent, count.textContent] = [words, `${Number(objects.toFixed(1))} in a frame`];
    button.addEventListener("click", () => this.#choose(recipe));
    const pen = canvas.getContext("2d");
    loaded(this.frameUrl(frame))
      .then((image) => pen.drawImage(image, 0, 0, canvas.width, canvas.height), () => {})
      .then(() => outline(pen, boxes, scale, 2));
    return button;
  }
}
