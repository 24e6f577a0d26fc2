// The controls under the picture.

import { formatFrame } from "./clock.js";
import { byId, onClick } from "./dom.js";
import { goTo, position, seek } from "./player.js";
import { follow, on, run, set, state } from "./state.js";
import { showAll, zoomBy } from "./view.js";

const ZOOM_STEP = 1.5;
const [play, scrubber, frameField, speed] = ["play", "scrubber", "frame", "speed"].map(byId);
let isScrubbing = false;
let addressTimer;

export function step(frames) {
  goTo(position() + frames);
}

export function changeSpeed(steps) {
  const option = speed.options[speed.selectedIndex + steps];
  if (option) set({ speed: Number(option.value) });
}

/** Ties a button to a yes-or-no part of the state. */
export function toggle(id, key) {
  onClick(id, () => set({ [key]: !state[key] }));
  follow(key, () => byId(id)?.setAttribute("aria-pressed", state[key]));
}

/** The address, and the way to the Share tab, point at the frame on show. */
function rememberFrame() {
  history.replaceState(null, "", `?frame=${state.frame}`);
  const share = byId("share-tab");
  if (share) share.search = location.search;
}

onClick("play", () => set({ playing: !state.playing }));
onClick("step-back", () => step(-1));
onClick("step-forward", () => step(1));
onClick("zoom-in", () => zoomBy(ZOOM_STEP));
onClick("zoom-out", () => zoomBy(1 / ZOOM_STEP));
onClick("zoom-fit", showAll);
toggle("show-boxes", "showBoxes");
toggle("show-trails", "showTrails");

scrubber.addEventListener("pointerdown", () => (isScrubbing = true));
for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => (isScrubbing = false));
scrubber.addEventListener("input", () => seek(scrubber.valueAsNumber));
frameField.addEventListener("change", () => goTo(frameField.valueAsNumber));
// The field would keep the keys for itself, Space too.
frameField.addEventListener("keydown", ({ key }) => key === "Enter" && frameField.blur());
speed.addEventListener("change", () => set({ speed: Number(speed.value) }));

follow("speed", () => (speed.value = state.speed));

on("playing", () => {
  play.ariaLabel = state.playing ? "Pause" : "Play";
  play.querySelector("use").setAttribute("href", state.playing ? "#icon-pause" : "#icon-play");
});

on("frame", () => {
  const { frame } = state;
  byId("time").textContent = scrubber.ariaValueText = formatFrame(frame);
  if (!isScrubbing) scrubber.value = position();
  scrubber.style.setProperty("--played", `${(100 * (frame - 1)) / run.frameCount}%`);
  if (document.activeElement !== frameField) frameField.value = frame;
  clearTimeout(addressTimer);
  addressTimer = setTimeout(rememberFrame, 400);
});
