// The braid as the player's timeline: it shows the time around the frame on show, and a click goes there.

import { get, latest, report } from "../site/requests.js";
import { plot } from "../site/plots.js";
import { braidFigure, MARGIN } from "./braid-figure.js";
import { byId, onClick } from "./dom.js";
import { select } from "./identities.js";
import { setNote } from "./lines.js";
import { position, seek } from "./player.js";
import { clamp, on, run, set, state } from "./state.js";

const LANE_PX = 20;
const HEIGHT_PX = [144, 300];
const REACH_PX = 6;
const LEAST_FRAMES = 20;
const MOST_FRAMES = Math.min(run.frameCount, run.mostBraidFrames);

const [element, playhead] = ["braid", "playhead"].map(byId);
let frames = Math.min(run.frameCount < 1.5 * run.braidFrames ? run.frameCount : run.braidFrames, MOST_FRAMES);
let braid = null;
let width = element.clientWidth;
/** It only grows, so that the page does not jump as the video plays. */
let height = HEIGHT_PX[0];

const innerWidth = () => width - MARGIN.l - MARGIN.r;

async function draw() {
  if (!braid) return;
  setNote(element, braid.strands.length ? "" : "Nothing is tracked at this time.");
  if (braid.strands.length) {
    height = clamp(braid.lanes * LANE_PX + MARGIN.t + MARGIN.b, height, HEIGHT_PX[1]);
    element.style.height = `${height}px`;
    await plot(element, braidFigure(braid, width, height));
  }
  movePlayhead();
}

function movePlayhead() {
  const share = braid && (state.frame + 0.5 - braid.span.first) / (braid.span.last + 1 - braid.span.first);
  playhead.hidden = !braid?.strands.length || share < 0 || share > 1;
  playhead.style.transform = `translateX(${MARGIN.l + share * innerWidth()}px)`;
}

const load = latest(
  async () => ({ span: state.braidSpan, ...(await get(run.urls.braid, state.braidSpan)) }),
  (loaded) => {
    braid = loaded;
    return draw();
  },
  (error) => {
    setNote(element, "The braid could not be loaded.");
    report(error);
  },
);

/** Puts a frame so far across the braid. */
function turnTo(share, frame = state.frame) {
  const first = clamp(Math.round(frame - share * frames), 1, run.frameCount - frames + 1);
  set({ braidSpan: { first, last: first + frames - 1 } });
  byId("braid-wider").disabled = frames >= MOST_FRAMES;
  byId("braid-closer").disabled = frames <= LEAST_FRAMES;
}

function rescale(factor) {
  frames = Math.min(Math.max(Math.round(frames * factor), LEAST_FRAMES), MOST_FRAMES);
  turnTo(0.5);
}

/** The frame under a pointer, and the identity whose strand passes there, if any. */
function under({ clientX, clientY }) {
  const { left, top } = element.getBoundingClientRect();
  const { first, last } = braid.span;
  const frame = clamp(first + ((clientX - left - MARGIN.l) / innerWidth()) * (last + 1 - first), first, last);
  const lanePx = (height - MARGIN.t - MARGIN.b) / braid.lanes;
  const lane = (clientY - top - MARGIN.t) / lanePx - 0.5;
  const away = ({ x, y }) =>
    x[0] <= frame && frame < x.at(-1) ? Math.abs(y[x.findLastIndex((at) => at <= frame)] - lane) : Infinity;
  const nearest = braid.strands.reduce((best, strand) => (away(strand) < away(best) ? strand : best));
  return { frame: Math.floor(frame), id: away(nearest) * lanePx < REACH_PX ? nearest.id : undefined };
}

// Plotly reports clicks only near a line's corners, and hides them from its parents otherwise.
element.addEventListener("pointerdown", (event) => {
  if (!braid?.strands.length || event.button !== 0) return;
  const { frame, id } = under(event);
  if (id !== undefined) select(id, event.shiftKey);
  if (!event.shiftKey) seek(frame);
  element.setPointerCapture(event.pointerId);
});
element.addEventListener("pointermove", (event) => {
  if (element.hasPointerCapture(event.pointerId) && !event.shiftKey) seek(under(event).frame);
});

onClick("braid-wider", () => rescale(2));
onClick("braid-closer", () => rescale(0.5));

on("frame", () => {
  const { first, last } = state.braidSpan;
  if (state.frame < first || state.frame > last) turnTo(state.playing && !state.loop ? 0.1 : 0.4);
  movePlayhead();
});
on("braidSpan revision", () => load());
on("selection tracks", draw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
new ResizeObserver(() => {
  if (width === element.clientWidth) return;
  width = element.clientWidth;
  draw();
}).observe(element);
setNote(element, "Loading…");
turnTo(0.4, position());
