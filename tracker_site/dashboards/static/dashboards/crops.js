// Close-ups of single boxes, cut from a second copy of the film so that the player is not disturbed.

import { Film } from "./film.js";
import { run } from "./state.js";

const SIDE_PX = 208;
const ROOM = 1.35;

let film;
let wanted = [];

function cut(picture, { canvas, box: [left, top, wide, high] }) {
  const side = ROOM * Math.max(wide, high);
  const scale = SIDE_PX / side;
  const [x, y] = [SIDE_PX / 2 - (left + wide / 2) * scale, SIDE_PX / 2 - (top + high / 2) * scale];
  canvas.getContext("2d").drawImage(picture, x, y, run.width * scale, run.height * scale);
  canvas.dataset.ready = "";
}

function show(frame, picture) {
  for (const crop of wanted) if (crop.frame === frame) cut(picture, crop);
  wanted = wanted.filter((crop) => crop.frame !== frame);
  if (wanted.length) film.seek(wanted[0].frame);
}

function failed() {
  film.close();
  film = null;
}

/** Fills each `{canvas, frame, box}` in turn. Those of an earlier call are given up. */
export function fillCrops(crops) {
  if (!Film.isAvailable || !crops.length) return;
  film ??= new Film({ show, failed });
  wanted = crops;
  for (const { canvas } of wanted) canvas.width = canvas.height = SIDE_PX;
  film.seek(wanted[0].frame);
}
