// The list of tracks, and how an identity looks and is called everywhere on the page.

import { get, latest } from "../site/requests.js";
import { make } from "./dom.js";
import { follow, run, set, state } from "./state.js";

export function colourOf(id) {
  return run.palette.at((id - 1) % run.palette.length);
}

/** Whether this is the second of two selected tracks that share a colour. It is then drawn with a pattern. */
export function isTwin(id) {
  const [first, second] = state.selection;
  return id === second && colourOf(first) === colourOf(second);
}

export function labelOf(id) {
  return state.tracks?.get(id)?.name || String(id);
}

export function classOf(id) {
  return state.tracks?.get(id)?.className ?? "";
}

export function chip(id) {
  const swatch = make("span", { class: "swatch", style: `--colour: ${colourOf(id)}` });
  return make("span", { class: "chip" }, swatch, make("span", { class: "truncate" }, labelOf(id)));
}

/** The ids with this one added or removed. A third takes the place of the first. */
export function toggled(ids, id) {
  return ids.includes(id) ? ids.filter((other) => other !== id) : [...ids.slice(-1), id];
}

/** Selects one track; or, `beside` the selection, adds or removes it. */
export function select(id, beside = false) {
  set({ selection: beside ? toggled(state.selection, id) : [id] });
}

function keep({ spans, names, classes }) {
  const track = ([id, first, last]) => ({ id, first, last, name: names[id] ?? "", className: classes[id] ?? "" });
  const tracks = new Map(spans.map((span) => [span[0], track(span)]));
  set({ tracks, selection: state.selection.filter((id) => tracks.has(id)) });
}

follow(
  "revision",
  latest(() => get(run.urls.tracks), keep),
);
