// The boxes around the frame on show, fetched a window at a time and ahead of need.

import { get, Outage, report, RETRY_MS } from "../site/requests.js";
import { groupBy } from "./grouping.js";
import { on, run, set, state } from "./state.js";

const WINDOWS_KEPT = 12;
const AHEAD_S = 2;
const WITH_TRUTH = new URLSearchParams(location.search).has("truth");
export const TRAIL_FRAMES = Math.min(Math.round(2 * run.fps), 3 * run.windowFrames);

/** By index: the `revision` asked for, and the `frames` of the one `loaded`, which stay up meanwhile. */
const windows = new Map();

const indexOf = (frame) => Math.floor((frame - 1) / run.windowFrames);

/** The rows {id, box, state, group, body} of a frame, or none while they are on their way. */
export function boxesAt(frame) {
  return windows.get(indexOf(frame))?.frames?.get(frame) ?? [];
}

/** The labels [frame, id, ...box] of a frame, if the page was opened from a report. */
export function truthAt(frame) {
  return windows.get(indexOf(frame))?.truth?.get(frame) ?? [];
}

/** Whether the boxes of a frame have arrived, with the latest edits in them. */
export function isCurrent(frame) {
  return windows.get(indexOf(frame))?.loaded === state.revision;
}

export function boxOf(id, frame) {
  return boxesAt(frame).find((row) => row.id === id)?.box;
}

function byFrame(columns) {
  const frames = new Map();
  columns.frame.forEach((frame, row) => {
    if (!frames.has(frame)) frames.set(frame, []);
    const [id, box, group] = [columns.id[row], columns.box[row], columns.group[row]];
    frames.get(frame).push({ id, box, group, state: columns.state[row], body: columns.body?.[row] });
  });
  return frames;
}

async function load(index) {
  const part = windows.get(index) ?? {};
  const { revision } = state;
  if (part.revision === revision) return;
  windows.set(index, Object.assign(part, { revision }));
  try {
    const columns = await get(run.urls.boxes, {
      first: index * run.windowFrames + 1,
      count: run.windowFrames,
      ...(WITH_TRUTH && { truth: 1 }),
    });
    if (part.revision !== revision) return;
    Object.assign(part, { frames: byFrame(columns), truth: groupBy(columns.truth ?? [], ([frame]) => frame), loaded: revision });
    set({ boxesLoaded: state.boxesLoaded + 1 });
  } catch (error) {
    if (error instanceof Outage) setTimeout(() => retry(part), RETRY_MS);
    report(error);
  }
}

function retry(part) {
  part.revision = null;
  prepare(state.frame);
}

/** Fetches what is needed to play on from a frame, and forgets what is far from it. */
export function prepare(frame) {
  const here = indexOf(Math.max(frame, 1));
  const ahead = indexOf(Math.min(frame + AHEAD_S * run.fps * state.speed, run.frameCount));
  load(here);
  for (let index = indexOf(Math.max(frame - TRAIL_FRAMES, 1)); index <= Math.min(ahead, here + 3); index++) {
    load(index);
  }
  const farthestLast = [...windows.keys()].sort((a, b) => Math.abs(a - here) - Math.abs(b - here));
  for (const index of farthestLast.slice(WINDOWS_KEPT)) windows.delete(index);
}

on("frame", () => prepare(state.frame));
on("revision", () => {
  for (const index of windows.keys()) {
    if (Math.abs(index - indexOf(state.frame)) > 1) windows.delete(index);
  }
  prepare(state.frame);
});
