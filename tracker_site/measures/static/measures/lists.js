// The panel's lists: a row for each named shape, and one for each size class.

import { setValue, valueOf } from "./fields.js";

const [shapeList, classList] = ["shapes", "classes"].map((id) => document.getElementById(id));
const rowFrom = (id) => document.getElementById(id).content.firstElementChild.cloneNode(true);
let rows = new Map();

export function listShapes(drawing, changed) {
  rows = new Map(drawing.shapes.filter(isNamed).map((shape) => [shape, shapeRow(shape, drawing, changed)]));
  shapeList.replaceChildren(...rows.values());
  document.getElementById("no-shapes").hidden = rows.size > 0;
  markSelected(drawing.selected);
  showNotes();
}

export function isNamed({ role }) {
  return ["line", "zone", "object", "wall"].includes(role);
}

export function markSelected(selected) {
  for (const [shape, row] of rows) row.classList.toggle("selected", shape === selected);
}

/** Puts the latest totals beside the shapes, where the eye is while it draws. */
export function showNotes() {
  const notes = new Map(JSON.parse(document.getElementById("notes")?.textContent ?? "[]"));
  for (const [shape, row] of rows) row.querySelector("output").value = notes.get(shape.label) ?? "";
}

/** Shapes of one name are the parts of one zone or object, and share their rules. */
function namesakes({ label, role }) {
  return [...rows.keys()].filter((other) => other.label === label && other.role === role);
}

function showRules({ role, rules }, row) {
  for (const label of row.querySelectorAll("[data-for]")) label.hidden = label.dataset.for !== role;
  for (const control of row.querySelectorAll("[data-rule]")) {
    if (control.dataset.rule in rules) setValue(control, rules[control.dataset.rule]);
  }
}

function shapeRow(shape, drawing, changed) {
  const row = rowFrom("shape-row");
  const [name, flip, remove] = ["input", "[data-do=flip]", "[data-do=remove]"].map((part) => row.querySelector(part));
  row.style.setProperty("--colour", shape.colour);
  row.addEventListener("focusin", () => drawing.select(shape));
  name.value = shape.label;
  name.ariaLabel = `Name of the ${shape.role}`;
  let settled = shape.label;
  name.addEventListener("input", () => {
    shape.label = name.value.trim() || settled;
    drawing.render();
  });
  name.addEventListener("change", () => {
    name.value = settled = shape.label;
    shape.rules = namesakes(shape).find((other) => other !== shape)?.rules ?? shape.rules;
    showRules(shape, row);
  });
  row.querySelector(".rules").addEventListener("change", ({ target }) => {
    const rules = { ...shape.rules, [target.dataset.rule]: valueOf(target) };
    for (const part of namesakes(shape)) showRules(Object.assign(part, { rules }), rows.get(part));
  });
  showRules(shape, row);
  flip?.toggleAttribute("hidden", shape.role !== "line");
  flip?.addEventListener("click", () => {
    shape.points.reverse();
    drawing.render();
    changed();
  });
  remove?.addEventListener("click", () => {
    drawing.remove(shape);
    document.getElementById("undo").focus({ preventScroll: true });
  });
  return row;
}

export function listClasses(classes, changed) {
  classList.replaceChildren(...classes.map((sizeClass) => classRow(sizeClass, changed)));
}

export function addClass(name, changed) {
  const sizes = readClasses().map(({ from_px }) => from_px);
  classList.append(classRow({ name, from_px: sizes.length ? Math.max(...sizes) + 50 : 0 }, changed));
  classList.lastChild.querySelector("input").select();
  changed();
}

export function readClasses() {
  return [...classList.children].map((row) => {
    const [name, size] = row.querySelectorAll("input");
    return { name: name.value, from_px: size.valueAsNumber || 0 };
  });
}

function classRow(sizeClass, changed) {
  const row = rowFrom("class-row");
  const [name, size] = row.querySelectorAll("input");
  [name.value, size.value] = [sizeClass.name, sizeClass.from_px];
  row.querySelector("[data-do=remove]")?.addEventListener("click", () => {
    row.remove();
    document.getElementById("add-class").focus();
    changed();
  });
  return row;
}
