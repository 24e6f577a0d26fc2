// The set-up page: ties the slider, the trim and the settings to the preview.

import { showRefusal } from "../site/forms.js";
import { latest, request } from "../site/requests.js";
import { Examples } from "./examples.js";
import { Preview } from "./preview.js";
import { Shapes } from "./shapes.js";
import { Ways } from "./ways.js";

const SETTLE_MS = 500;

const form = document.querySelector("#setup");
const facts = JSON.parse(document.querySelector("#facts").textContent);
const slider = document.querySelector("#scrub");
const preview = new Preview(form, facts, { examples: () => examples.boxes(), onWays: (found) => ways.show(found) });
const number = (name) => Number(form.elements[name].value);

let fileTimes = null;
let settling = null;

function timeOf(frame) {
  const fps = number("fps");
  return fps > 0 ? (frame - 1) / fps : (fileTimes?.[frame - 1] ?? (frame - 1) / facts.fps);
}

function frameAt(seconds) {
  let [low, high] = [1, facts.frames];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (timeOf(middle) <= seconds + 1e-6) low = middle;
    else high = middle - 1;
  }
  return low;
}

const keptFrames = () => [frameAt(number("start_s")), frameAt(number("end_s") || Infinity)];

function showMoment() {
  const [frame, [first, last]] = [slider.valueAsNumber, keptFrames()];
  const words = `Frame ${frame} · ${timeOf(frame).toFixed(2)} s${frame < first || frame > last ? " · cut" : ""}`;
  document.querySelector("#moment").value = slider.ariaValueText = words;
  slider.style.setProperty("--from", `${(100 * (first - 1)) / facts.frames}%`);
  slider.style.setProperty("--to", `${(100 * last) / facts.frames}%`);
}

function showTracker() {
  const tracker = form.elements.tracker.value;
  document.querySelector("#tracker-summary").textContent = facts.summaries[tracker];
  for (const section of form.querySelectorAll("[data-trackers]")) {
    section.hidden = section.dataset.trackers !== "" && !section.dataset.trackers.split(" ").includes(tracker);
  }
}

function changed() {
  showRefusal(form, null);
  showMoment();
  showTracker();
  clearTimeout(settling);
  settling = setTimeout(preview.refresh, SETTLE_MS);
}

function seek() {
  showMoment();
  preview.goTo(slider.valueAsNumber);
}

const { drawing } = new Shapes(form, facts, changed);
const ways = new Ways(form, facts, (frame) => preview.frameUrl(frame), changed);
const examples = new Examples(form, drawing, {
  frame: () => slider.valueAsNumber,
  goTo(frame) {
    slider.value = frame;
    seek();
  },
  onChange() {
    preview.paint();
    changed();
  },
});

// A shape that is still open is closed and goes with the form.
form.addEventListener("submit", async (event) => {
  if (!drawing.isSketching) return;
  event.preventDefault();
  await drawing.finish();
  if (drawing.isSketching) showRefusal(form, "The shape that you began needs three corners. Add them, or cancel it.");
  else setTimeout(() => form.requestSubmit(event.submitter));
});

form.addEventListener("input", ({ target }) => (target === slider ? seek() : changed()));

for (const button of form.querySelectorAll("[data-trim]")) {
  button.addEventListener("click", () => {
    // Rounded up, so that the time still falls within this frame.
    form.elements[button.dataset.trim].value = Math.ceil(1e4 * timeOf(slider.valueAsNumber) - 1e-6) / 1e4;
    changed();
  });
}

form.elements.preset_name.addEventListener("keydown", ({ key }) => {
  if (key === "Enter") form.querySelector("[value=preset]").click();
});

document.querySelector("#batch")?.addEventListener("change", () => form.querySelector("[value=show]").click());

document.querySelector("#advanced").open = [...form.querySelectorAll("#advanced [name]")].some((field) => field.value);
document.querySelector("#remedies").open = location.hash === "#example" || examples.all.length > 0 || Boolean(ways.chosen);
slider.value = Math.round((keptFrames()[0] + keptFrames()[1]) / 2);
slider.disabled = false;
showTracker();
seek();
if (location.hash === "#example") document.querySelector("#click-example").click();
latest(
  async () => (await request(new URL("times", preview.base))).content.arrayBuffer(),
  (bytes) => {
    fileTimes = new Float64Array(bytes);
    showMoment();
  },
)();
