// The pointer on the stage: a click selects, a drag pans, and while drawing a drag makes or changes a box.

import { boxesAt, boxOf } from "./boxes.js";
import { byId } from "./dom.js";
import { placeBox } from "./editing.js";
import { select } from "./identities.js";
import { run, set, state } from "./state.js";
import { lookAt, pointOf, projection, zoomBy } from "./view.js";

const REACH_PX = 7;
const LEAST_DRAG_PX = 4;

const stage = byId("stage");
let gesture = null;

const reach = () => REACH_PX / projection().scale;

function holds([left, top, width, height], [x, y], margin) {
  return x > left - margin && x < left + width + margin && y > top - margin && y < top + height + margin;
}

function trackAt(point) {
  const away = ({ box }) => Math.hypot(box[0] + box[2] / 2 - point[0], box[1] + box[3] / 2 - point[1]);
  const under = boxesAt(state.frame).filter(({ box }) => holds(box, point, reach()));
  return under.sort((a, b) => away(a) - away(b))[0]?.id;
}

function spanning([x, y], [otherX, otherY]) {
  return [Math.min(x, otherX), Math.min(y, otherY), Math.abs(x - otherX) || 1, Math.abs(y - otherY) || 1];
}

/** The part of a box that lies in the picture. One that lies outside stays as it is, for the site to refuse. */
function cut(box) {
  const [left, top] = [Math.max(box[0], 0), Math.max(box[1], 0)];
  const [right, bottom] = [Math.min(box[0] + box[2], run.width), Math.min(box[1] + box[3], run.height)];
  return right > left && bottom > top ? [left, top, right - left, bottom - top] : box;
}

/** For a drag that starts here: the box, from where the pointer has got to. */
function shaper(start) {
  const box = boxOf(state.selection[0], state.frame);
  if (box) {
    const [left, top, width, height] = box;
    const corners = [
      [left, top],
      [left + width, top],
      [left + width, top + height],
      [left, top + height],
    ];
    const held = corners.findIndex(([x, y]) => Math.hypot(x - start[0], y - start[1]) < reach());
    if (held >= 0) return (point) => spanning(corners[(held + 2) % 4], point);
    if (holds(box, start, 0)) return ([x, y]) => [left + x - start[0], top + y - start[1], width, height];
  }
  return (point) => spanning(start, point);
}

function pan([startX, startY], [x, y]) {
  set({ following: false });
  lookAt(state.view.x + startX - x, state.view.y + startY - y);
}

stage.addEventListener("pointerdown", (event) => {
  if (event.button !== 0 || !event.isPrimary) return;
  const start = pointOf(event);
  if (state.drawing) set({ playing: false });
  gesture = { start, from: event, shape: state.drawing && shaper(start), isDrag: false };
  stage.setPointerCapture(event.pointerId);
});

stage.addEventListener("pointermove", (event) => {
  const point = pointOf(event);
  if (!gesture) return stage.classList.toggle("pointing", trackAt(point) !== undefined);
  gesture.isDrag ||=
    Math.hypot(event.clientX - gesture.from.clientX, event.clientY - gesture.from.clientY) > LEAST_DRAG_PX;
  if (!gesture.isDrag) return;
  if (gesture.shape) set({ draft: cut(gesture.shape(point)) });
  else pan(gesture.start, point);
});

stage.addEventListener("pointerup", (event) => {
  if (!gesture) return;
  const { isDrag, start } = gesture;
  gesture = null;
  if (isDrag) return state.draft && placeBox(state.draft);
  const id = trackAt(start);
  if (id !== undefined) select(id, event.shiftKey);
  else if (!state.drawing) set({ selection: [] });
});

stage.addEventListener("pointercancel", () => {
  gesture = null;
  set({ draft: null });
});

// The bare wheel scrolls the page until the picture is zoomed. A pinch arrives as Ctrl and the wheel.
stage.addEventListener(
  "wheel",
  (event) => {
    if (!event.ctrlKey && !event.metaKey && state.view.zoom === 1) return;
    event.preventDefault();
    zoomBy(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 100, 0.25)), pointOf(event));
  },
  { passive: false },
);
