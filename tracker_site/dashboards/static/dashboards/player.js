// Playing, pausing, seeking and looping. Each frame is copied to a canvas in the same step that announces
// its number, so the picture and the overlay cannot be of different frames.

import { outlastOutage } from "../site/requests.js";
import { prepare } from "./boxes.js";
import { byId } from "./dom.js";
import { Film } from "./film.js";
import { clamp, on, run, set, state } from "./state.js";
import { Still } from "./still.js";

const LONGEST_SIDE = 2560;

const canvas = byId("picture");
const reduction = Math.min(1, LONGEST_SIDE / Math.max(run.width, run.height));
canvas.width = Math.round(run.width * reduction);
canvas.height = Math.round(run.height * reduction);
const context = canvas.getContext("2d", { alpha: false });
context.fillStyle = "#242830";
context.fillRect(0, 0, canvas.width, canvas.height);

/** The frame that was last asked for and is not yet on show. */
let awaited = null;
let source = newSource();

function show(frame, picture) {
  if (picture) context.drawImage(picture, 0, 0, canvas.width, canvas.height);
  if (frame === awaited || state.playing) awaited = null;
  set({ frame });
  if (state.playing && frame >= state.loop?.last && !source.isSeeking) source.seek(state.loop.first);
}

function ended() {
  if (!state.loop) return set({ playing: false });
  source.seek(state.loop.first);
  source.play(state.speed);
}

async function failed({ code }) {
  const note = byId("stage-note");
  note.textContent = "The video cannot be played just now, so the tracks play alone";
  set({ hasFilm: false });
  const wasAway = await outlastOutage(run.urls.video);
  if (!wasAway && code !== MediaError.MEDIA_ERR_NETWORK) return;
  note.textContent = "";
  set({ hasFilm: true });
}

function newSource() {
  return Film.isAvailable ? new Film({ show, ended, failed }) : new Still({ show, ended });
}

/** The frame that the player is at, or is on its way to. */
export function position() {
  return awaited ?? state.frame;
}

export function seek(frame) {
  const target = clamp(Math.round(frame) || 1, 1, run.frameCount);
  if (state.loop && (target < state.loop.first || target > state.loop.last)) set({ loop: null });
  awaited = target === state.frame && awaited === null ? null : target;
  source.seek(target);
}

/** Pauses on a frame. */
export function goTo(frame) {
  set({ playing: false });
  seek(frame);
}

/** Plays these frames over and over. */
export function loop(first, last) {
  set({ loop: { first: Math.max(first, 1), last: Math.min(last, run.frameCount) } });
  prepare(state.loop.first);
  seek(state.loop.first);
  set({ playing: true });
}

on("playing speed", () => {
  if (!state.playing) return source.pause();
  if (position() >= (state.loop?.last ?? run.frameCount)) seek(state.loop?.first ?? 1);
  source.play(state.speed);
});

on("hasFilm", () => {
  source.close();
  source = newSource();
  source.seek(position());
  if (state.playing) source.play(state.speed);
});
document.body.addEventListener("playable", () => set({ hasFilm: true }));
document.body.addEventListener("hung-up", () => set({ playing: false, hasFilm: false }));

seek(Number(new URLSearchParams(location.search).get("frame")) || run.firstTracked);
prepare(position());
