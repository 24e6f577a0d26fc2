// The panel's fields for a calibration. Its points are a shape on the picture; its metres are here.

const section = document.getElementById("scale");
const [length, width, depth, places] = ["length", "ground-width", "ground-depth", "ground-places"].map((id) =>
  document.getElementById(id),
);
const coordinates = [...places.querySelectorAll("input")];
const rectangle = (across, along) => [0, 0, across, 0, across, along, 0, along];
let camera = null;

export function showScale(calibration) {
  const kind = calibration?.kind ?? "none";
  camera = kind === "tsai" ? calibration : null;
  for (const part of section.querySelectorAll("[data-kind]")) part.hidden = part.dataset.kind !== kind;
  section.querySelector("#uncalibrate")?.toggleAttribute("hidden", !calibration);
  const metres = calibration?.ground_m?.flat() ?? [];
  const isRectangle = String(metres) === String(rectangle(metres[2], metres[5]));
  length.value = calibration?.length_m ?? "";
  [width.value, depth.value] = isRectangle ? [metres[2], metres[5]] : ["", ""];
  coordinates.forEach((input, at) => (input.value = metres[at] ?? ""));
  places.open = metres.length > 0 && !isRectangle;
}

/** Asks for the metres of a shape that was just drawn. */
export function askForMetres(kind) {
  showScale({ kind });
  (kind === "length" ? length : width).focus();
}

/** The calibration, or null until its metres are given. */
export function readScale(shape) {
  if (!shape) return camera;
  const { role: kind, points } = shape;
  if (kind === "length") return length.value ? { kind, points, length_m: length.valueAsNumber } : null;
  const metres = coordinates.map((input) => input.valueAsNumber);
  const ground_m = points.map((_, at) => metres.slice(2 * at, 2 * at + 2));
  return metres.some(Number.isNaN) ? null : { kind, points, ground_m };
}

section.addEventListener("input", ({ target }) => {
  if (coordinates.includes(target)) width.value = depth.value = "";
  if (target !== width && target !== depth) return;
  rectangle(width.value, depth.value).forEach((value, at) => (coordinates[at].value = value));
});
