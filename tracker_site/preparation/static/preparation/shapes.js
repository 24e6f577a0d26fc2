// Ignored areas, the region and arenas: drawn on the picture, listed beside it, kept in hidden fields.

import { Drawing } from "../site/drawing.js";

const ROLES = {
  ignore: { name: "Ignored", colour: "#ff6b6b", hint: "Click around what should be ignored." },
  region: { name: "Only inside", colour: "#5ee0a0", hint: "Click around the part to search." },
  arena: { name: "Arena", colour: "#6cb8ff", hint: "Click around the arena." },
};

const shapeOf = (role, more) => ({ kind: "polygon", role, colour: ROLES[role].colour, ...more });

export class Shapes {
  #list = document.querySelector("#shapes");

  constructor(form, { width, height }, onChange) {
    Object.assign(this, { fields: form.elements, onChange });
    this.drawing = new Drawing(document.querySelector("#picture"), { width, height, onChange: () => this.#changed() });
    this.drawing.show(this.#read());
    this.#show();
    for (const button of form.querySelectorAll("[data-draw]")) {
      button.addEventListener("click", () => this.#draw(button.dataset.draw));
    }
  }

  #all(role) {
    return this.drawing.shapes.filter((shape) => shape.role === role);
  }

  #read() {
    const [region, ignore, arenas] = ["region", "ignore", "arenas"].map((name) => JSON.parse(this.fields[name].value || "null"));
    return [
      ...(region ? [shapeOf("region", { points: region })] : []),
      ...(ignore ?? []).map((points) => shapeOf("ignore", { points })),
      ...(arenas ?? []).map(({ outline, objects }) => shapeOf("arena", { points: outline, objects })),
    ];
  }

  #write() {
    const arenas = this.#all("arena").map(({ points, objects }) => ({ outline: points, objects }));
    this.fields.region.value = JSON.stringify(this.#all("region")[0]?.points ?? null);
    this.fields.ignore.value = JSON.stringify(this.#all("ignore").map((shape) => shape.points));
    this.fields.arenas.value = JSON.stringify(arenas);
  }

  async #draw(role) {
    await this.drawing.finish();
    const shape = await this.drawing.draw(shapeOf(role, { hint: ROLES[role].hint }));
    if (!shape) return;
    if (role === "region") this.drawing.show(this.drawing.shapes.filter((other) => other === shape || other.role !== role));
    this.#changed();
  }

  #changed() {
    this.#write();
    this.#show();
    this.onChange();
  }

  #show() {
    for (const [role, { name }] of Object.entries(ROLES)) {
      this.#all(role).forEach((shape, index) => (shape.label = role === "region" ? name : `${name} ${index + 1}`));
    }
    this.drawing.render();
    this.#list.replaceChildren(...this.drawing.shapes.map((shape) => this.#row(shape)));
    document.querySelector("#no-shapes").hidden = this.drawing.shapes.length > 0;
  }

  #row(shape) {
    const row = document.querySelector("#shape-row").content.firstElementChild.cloneNode(true);
    const part = (name) => row.querySelector(`[data-part=${name}]`);
    row.style.setProperty("--colour", shape.colour);
    part("label").textContent = shape.label;
    part("choose").addEventListener("click", () => this.drawing.select(shape));
    part("remove").ariaLabel = `Remove ${shape.label}`;
    part("remove").addEventListener("click", () => {
      this.drawing.remove(shape);
      document.querySelector(`[data-draw=${shape.role}]`).focus();
    });
    const count = row.querySelector("input");
    Object.assign(count, { hidden: shape.role !== "arena", value: shape.objects ?? "", ariaLabel: `Count in ${shape.label}` });
    count.addEventListener("input", () => {
      shape.objects = count.value ? Number(count.value) : null;
      this.#write();
    });
    return row;
  }
}
