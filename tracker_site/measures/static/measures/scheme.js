// The panel's fields for a client's vehicle classes: a scheme that is shipped, and any change to it.

import { setValue, valueOf } from "./fields.js";

const [choice, part, list, note] = ["scheme", "scheme-fields", "vehicle-classes", "scheme-note"].map((id) =>
  document.getElementById(id),
);
const BLANK = { name: "car", of: ["car"], from_m: null, pcu: 1 };
let shipped = {};
let changed;

/** `schemes` are by name. `onChange` follows what no field reports. */
export function offerSchemes(schemes, onChange) {
  [shipped, changed] = [schemes, onChange];
  choice.addEventListener("change", () => {
    if (choice.value === "own" && !part.hidden) return;
    showScheme(choice.value === "own" ? { classes: [BLANK], note: "" } : shipped[choice.value]);
  });
  part.addEventListener("change", showChoice);
  document.getElementById("add-vehicle-class")?.addEventListener("click", () => {
    list.append(rowOf({ ...BLANK, name: `Class ${list.children.length + 1}`, of: [] }));
    list.lastChild.querySelector("input").select();
    showChoice();
    changed();
  });
}

export function showScheme(scheme) {
  list.replaceChildren(...(scheme?.classes ?? []).map(rowOf));
  note.value = scheme?.note ?? "";
  showChoice();
}

export function readScheme() {
  const classes = [...list.children].map((row) => {
    const [name, of, from_m, pcu] = [...row.querySelectorAll("input")].map(valueOf);
    return { name: name ?? "", of: of?.split(/\s*[,;]\s*/).filter(Boolean) ?? [], from_m, pcu: pcu ?? 1 };
  });
  return classes.length ? { classes, note: note.value } : null;
}

function showChoice() {
  const scheme = readScheme();
  const same = Object.keys(shipped).find((name) => JSON.stringify(shipped[name]) === JSON.stringify(scheme));
  choice.value = scheme ? (same ?? "own") : "";
  part.hidden = !scheme;
}

function rowOf(vehicleClass) {
  const row = document.getElementById("vehicle-class-row").content.firstElementChild.cloneNode(true);
  const values = { ...vehicleClass, of: vehicleClass.of.join(", ") };
  for (const input of row.querySelectorAll("input")) setValue(input, values[input.name]);
  row.querySelector("[data-do=remove]")?.addEventListener("click", () => {
    row.remove();
    showChoice();
    choice.focus();
    changed();
  });
  return row;
}
