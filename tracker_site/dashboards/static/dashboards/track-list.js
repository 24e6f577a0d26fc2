// The list in which a track is found and selected without a pointer.

import { formatFrame } from "./clock.js";
import { byId, make, refill } from "./dom.js";
import { chip, labelOf, select } from "./identities.js";
import { goTo } from "./player.js";
import { on, state } from "./state.js";

const MOST_ROWS = 100;
const search = byId("track-search");

function row({ id, first, last, name, className }) {
  const tick = make("input", {
    type: "checkbox",
    checked: state.selection.includes(id),
    "aria-label": `Select ${labelOf(id)}`,
    "data-key": `tick-${id}`,
    onchange: () => select(id, true),
  });
  const visit = () => {
    select(id);
    if (state.frame < first || state.frame > last) goTo(first);
  };
  const number = make("span", { class: "muted" }, [name && id, className].filter(Boolean).join(" · "));
  const span = make("span", { class: "number push" }, `${formatFrame(first)} – ${formatFrame(last)}`);
  return make(
    "li",
    {},
    tick,
    make("button", { class: "quiet", "data-key": id, onclick: visit }, chip(id), number, span),
  );
}

function note(found) {
  if (!state.tracks.size) return "No object was found in this video.";
  if (!found) return "No track has that number, name or class.";
  return found > MOST_ROWS
    ? `The first ${MOST_ROWS} of ${found.toLocaleString("en")}. Search to find another.`
    : "";
}

function show() {
  if (!state.tracks) return;
  const wanted = search.value.trim().toLowerCase();
  const matches = ({ id, name, className }) =>
    String(id).startsWith(wanted) || `${name}\n${className}`.toLowerCase().includes(wanted);
  const found = [...state.tracks.values()].filter(matches);
  refill(byId("track-list"), found.slice(0, MOST_ROWS).map(row));
  byId("track-note").textContent = note(found.length);
}

search.addEventListener("input", show);
on("tracks selection", show);
