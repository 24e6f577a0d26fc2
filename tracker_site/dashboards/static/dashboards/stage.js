// Keeps the picture's place and the overlay in step with the state.

import { isCurrent } from "./boxes.js";
import { byId } from "./dom.js";
import { drawOverlay } from "./overlay.js";
import { on, run, state } from "./state.js";
import { projection } from "./view.js";

const [stage, picture, overlay] = ["stage", "picture", "overlay"].map(byId);
const context = overlay.getContext("2d");
let isDue = false;

function paint() {
  isDue = false;
  const seen = projection();
  const [width, height] = [seen.width, seen.height].map((side) => Math.round(side * devicePixelRatio));
  if (overlay.width !== width || overlay.height !== height) Object.assign(overlay, { width, height });
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  drawOverlay(context, seen);
  const enlarged = (seen.scale * run.width) / picture.width;
  picture.style.transform = `translate(${seen.left}px, ${seen.top}px) scale(${enlarged})`;
  stage.classList.toggle("zoomed", state.view.zoom > 1);
  stage.classList.toggle("drawing", state.drawing);
  stage.ariaBusy = !isCurrent(state.frame);
  stage.dataset.shown = state.frame;
}

// A microtask, not an animation frame: the overlay must reach the screen together with its picture.
on("frame view selection tracks revision boxesLoaded showBoxes showTrails drawing draft mark", () => {
  if (!isDue) queueMicrotask(paint);
  isDue = true;
});
