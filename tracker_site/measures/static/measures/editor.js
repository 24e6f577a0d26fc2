// The layout of a video: shapes on the picture and fields in the panel, saved after every change.

import { Drawing } from "../site/drawing.js";
import { post, report } from "../site/requests.js";
import { toast } from "../site/toast.js";
import { readFields, showFields } from "./fields.js";
import { addClass, isNamed, listClasses, listShapes, markSelected, readClasses, showNotes } from "./lists.js";
import { offerSchemes, readScheme, showScheme } from "./scheme.js";
import { Saver } from "./saving.js";
import { askForMetres, readScale, showScale } from "./scale.js";

const ROLES = {
  line: { kind: "line", colour: "#ffd23f", arrow: true, hint: "Drag across the way, or click both ends." },
  zone: { kind: "polygon", colour: "#4fd8eb", centred: true, hint: "Click each corner of the zone." },
  object: { kind: "polygon", colour: "#ff8ad8", hint: "Click each corner of the object." },
  wall: { kind: "polygon", colour: "#b6f09c", unfilled: true, hint: "Click each corner of the floor." },
  length: { kind: "line", colour: "#fff", label: "Scale", hint: "Mark both ends of something whose length you know." },
  ground: {
    ...{ kind: "polygon", colour: "#fff", label: "Ground", count: 4, fixed: true, numbered: true },
    hint: "Click the four corners of a rectangle on the ground, going round.",
  },
};
const CIRCLE = { kind: "circle", count: 2, hint: "Drag from the middle to the rim, or click both." };
const LISTS = { wall: "walls", zone: "zones", object: "objects", line: "lines" };

const byId = (id) => document.getElementById(id);
const [anchor, start, trails] = ["anchor", "start", "trails"].map(byId);
const gaps = [...document.querySelectorAll("[data-gap]")];
const facts = JSON.parse(byId("facts").textContent);
const [width, height] = facts.layout.picture_size;
const drawing = new Drawing(byId("drawing"), {
  ...{ width, height, readOnly: !facts.saveUrl, onSelect: markSelected },
  onChange(shape) {
    if (!drawing.shapes.includes(shape)) isNamed(shape) ? listShapes(drawing, changed) : showScale(null);
    changed();
  },
});

function show({ layout, start: began, gaps_s }) {
  const shapeOf = (role, { name, points, shape, ...rules }) => ({
    ...{ label: name, ...ROLES[role], role, points, rules },
    ...(shape === "circle" && CIRCLE),
    quiet: role === "zone" && layout.walls.length > 1,
  });
  const { calibration } = layout;
  drawing.show([
    ...(calibration?.points ? [shapeOf(calibration.kind, calibration)] : []),
    ...Object.entries(LISTS).flatMap(([role, list]) => layout[list].map((each) => shapeOf(role, each))),
  ]);
  listShapes(drawing, changed);
  listClasses(layout.size_classes, changed);
  showScheme(layout.scheme);
  showScale(calibration);
  showFields(layout);
  byId("no-metres").hidden = true;
  start.value = began;
  gaps_s?.forEach((seconds, at) => (gaps[at].value = seconds));
}

function read() {
  const all = (wanted) =>
    drawing.shapes
      .filter(({ role }) => role === wanted)
      .map(({ label, points, kind, rules }) => ({ name: label, points, ...(kind === "circle" && { shape: kind }), ...rules }));
  const layout = {
    picture_size: [width, height],
    ...Object.fromEntries(Object.entries(LISTS).map(([role, list]) => [list, all(role)])),
    size_classes: readClasses(),
    scheme: readScheme(),
    calibration: readScale(drawing.shapes.find((shape) => !isNamed(shape))),
    ...readFields(),
  };
  return { layout, start: start.value, gaps_s: gaps.map((gap) => gap.valueAsNumber || 0) };
}

function changed() {
  const state = read();
  byId("no-metres").hidden = Boolean(state.layout.calibration) || drawing.shapes.every(isNamed);
  saver.save(state);
}

function unusedName(stem, taken) {
  let number = 1;
  while (taken.includes(`${stem} ${number}`)) number += 1;
  return `${stem} ${number}`;
}

async function draw(tool, outline) {
  await drawing.finish();
  const [role, rules] = tool === "arm" ? ["line", { arm: true }] : [tool, {}];
  const label = unusedName(tool[0].toUpperCase() + tool.slice(1), drawing.shapes.map((shape) => shape.label));
  const shape = await drawing.draw({ label, ...ROLES[role], ...(outline && CIRCLE), role, rules });
  if (!shape) return;
  if (isNamed(shape)) {
    listShapes(drawing, changed);
    return changed();
  }
  drawing.show(drawing.shapes.filter((other) => other === shape || isNamed(other)));
  // The click that placed the last point is about to move the focus.
  setTimeout(() => {
    askForMetres(role);
    byId("no-metres").hidden = false;
  });
}

async function placeApparatus(name) {
  const dialog = byId(`apparatus-${name}`);
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  if (!dialog.returnValue) return;
  const { url, clicks, hint } = dialog.dataset;
  const marks = await drawing.draw({ kind: "points", colour: "#fff", count: Number(clicks), hint });
  if (!marks) return;
  drawing.show(drawing.shapes.filter((shape) => shape !== marks));
  const sizes = Object.fromEntries([...dialog.querySelectorAll("input")].map((each) => [each.name, each.valueAsNumber]));
  await saver.settle();
  show({ layout: await post(url, { apparatus: name, points: marks.points, sizes }), start: start.value });
  changed();
}

function undo() {
  drawing.cancel();
  const state = saver.undo();
  if (state) show(state);
}

async function loadFile(picker) {
  const body = new FormData();
  body.set("file", picker.files[0]);
  picker.value = "";
  await saver.settle();
  show({ layout: await post(picker.dataset.url, body), start: start.value });
  changed();
  toast(`${body.get("file").name} was loaded. Undo brings back what was here.`, "success");
}

/** A download, or the next page, must have the layout that this one shows. So a link waits until it is saved. */
async function followWhenSaved(event) {
  const link = event.target.closest("a[href]:not([data-view])");
  if (!link || (saver.isSaved && !drawing.isSketching)) return;
  event.preventDefault();
  const isDownload = link.matches("[href*='format='], [href$='.json']");
  await drawing.finish();
  if ((await saver.settle()) || !isDownload) location.assign(link.href);
  else toast("The layout is not saved, so the file would not match it.", "error");
}

function listenForChanges() {
  byId("tools").addEventListener("click", ({ target }) => {
    const { draw: role, shape, load, apparatus } = target.dataset;
    if (role || load || apparatus) target.closest("details")?.removeAttribute("open");
    if (role) draw(role, shape);
    if (apparatus) placeApparatus(apparatus).catch(report);
    if (load) Object.assign(byId("load"), { accept: load }).click();
  });
  byId("load").addEventListener("change", ({ target }) => loadFile(target).catch(report));
  document.addEventListener("click", followWhenSaved);
  byId("panel").addEventListener("change", changed);
  document.querySelector("[data-start]")?.addEventListener("click", ({ target }) => {
    start.value = target.dataset.start;
    changed();
  });
  byId("undo").addEventListener("click", undo);
  byId("together").addEventListener("change", ({ target }) => (drawing.together = target.checked));
  byId("add-class").addEventListener("click", () => {
    addClass(unusedName("Class", readClasses().map(({ name }) => name)), changed);
  });
  byId("uncalibrate").addEventListener("click", () => {
    drawing.show(drawing.shapes.filter(isNamed));
    showScale(null);
    changed();
  });
  document.addEventListener("keydown", ({ key, ctrlKey, metaKey, shiftKey, target }) => {
    if (key === "z" && (ctrlKey || metaKey) && !shiftKey && !target.matches("input, textarea")) undo();
  });
}

offerSchemes(facts.schemes, changed);
show({ layout: facts.layout, start: start.value });
const saver = new Saver(facts.saveUrl, facts.revision, read());
if (facts.saveUrl) listenForChanges();
byId("class-section").open = facts.layout.size_classes.length > 0;
byId("scheme-section").open = Boolean(facts.layout.scheme);
byId("show-trails").addEventListener("change", ({ target }) => (trails.hidden = !target.checked));
document.addEventListener("measures:shown", () => {
  showNotes();
  if (!trails.src.endsWith(anchor.value)) trails.src = trails.src.replace(/\w+$/, anchor.value);
});
