// Which part of the picture fills the stage.

import { boxOf } from "./boxes.js";
import { byId } from "./dom.js";
import { clamp, on, run, set, state } from "./state.js";

const MOST_ZOOM = 24;
const MOST_AUTOMATIC_ZOOM = 4;
const FOLLOWING_ZOOM = 2.5;

const stage = byId("stage");
const sizeOfStage = () => [stage.clientWidth || 1, stage.clientHeight || 1];
let [width, height] = sizeOfStage();

const fittingScale = () => Math.min(width / run.width, height / run.height);

/** A point (x, y) of the picture is at (left + x * scale, top + y * scale) on the stage. */
export function projection() {
  const scale = fittingScale() * state.view.zoom;
  return {
    width,
    height,
    scale,
    left: width / 2 - state.view.x * scale,
    top: height / 2 - state.view.y * scale,
  };
}

/** Where in the picture a pointer is. */
export function pointOf({ clientX, clientY }) {
  const { scale, left, top } = projection();
  const corner = stage.getBoundingClientRect();
  return [(clientX - corner.left - left) / scale, (clientY - corner.top - top) / scale];
}

/** Centres on a point, as nearly as the picture's edges allow. */
export function lookAt(x, y, wantedZoom = state.view.zoom) {
  const zoom = clamp(wantedZoom, 1, MOST_ZOOM);
  const inside = (centre, onStage, whole) => {
    const half = Math.min(onStage / (fittingScale() * zoom), whole) / 2;
    return clamp(centre, half, whole - half);
  };
  set({ view: { zoom, x: inside(x, width, run.width), y: inside(y, height, run.height) } });
}

/** Zooms so that one point stays where it is. */
export function zoomBy(factor, [x, y] = [state.view.x, state.view.y]) {
  const { view } = state;
  const change = clamp(view.zoom * factor, 1, MOST_ZOOM) / view.zoom;
  lookAt(x + (view.x - x) / change, y + (view.y - y) / change, view.zoom * change);
}

export function showAll() {
  set({ following: false });
  lookAt(0, 0, 1);
}

/** The smallest box that holds them all. */
export function hull(boxes) {
  const [left, top] = [0, 1].map((axis) => Math.min(...boxes.map((box) => box[axis])));
  const [right, bottom] = [0, 1].map((axis) => Math.max(...boxes.map((box) => box[axis] + box[axis + 2])));
  return [left, top, right - left, bottom - top];
}

/** Shows some boxes, in a view that is `room` times their size. */
export function closeIn(boxes, room = 2) {
  const [left, top, wide, high] = hull(boxes);
  const zoom = Math.min(width / wide, height / high) / fittingScale() / room;
  set({ following: false });
  lookAt(left + wide / 2, top + high / 2, Math.min(zoom, MOST_AUTOMATIC_ZOOM));
}

function keepUp(zoom) {
  const box = state.following && !state.draft && boxOf(state.selection[0], state.frame);
  if (box) lookAt(box[0] + box[2] / 2, box[1] + box[3] / 2, zoom);
}

on("frame selection boxesLoaded", () => keepUp(state.view.zoom));
on("following", () => keepUp(Math.max(state.view.zoom, FOLLOWING_ZOOM)));
on("selection", () => state.selection.length || set({ following: false }));

new ResizeObserver(() => {
  [width, height] = sizeOfStage();
  lookAt(state.view.x, state.view.y);
}).observe(stage);
