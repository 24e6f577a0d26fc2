// The selected tracks, and the repairs that can be made to them at the frame on show.

import { boxesAt, boxOf } from "./boxes.js";
import { byId, make, onClick } from "./dom.js";
import { makeEdit, placeBox } from "./editing.js";
import { chip, classOf, labelOf } from "./identities.js";
import { follow, on, set, state } from "./state.js";
import { openPanel } from "./tabs.js";
import { toggle } from "./transport.js";

const SIDES = ["left", "top", "width", "height"];
const [inspector, naming, placing, hint] = ["inspector", "naming", "placing", "stage-hint"].map(byId);
const classing = byId("classing");

function showSelection() {
  const { selection } = state;
  inspector.hidden = !selection.length;
  byId("follow").disabled = !selection.length;
  byId("chosen").replaceChildren(...selection.map(chip));
  for (const part of inspector.querySelectorAll("[data-selected]")) {
    part.hidden = Number(part.dataset.selected) !== selection.length;
    for (const button of part.querySelectorAll("button")) button.disabled = part.hidden;
  }
  if (naming && !naming.contains(document.activeElement)) {
    naming.elements.name.value = state.tracks?.get(selection[0])?.name ?? "";
  }
  if (classing && !classing.contains(document.activeElement)) {
    classing.elements.name.value = classOf(selection[0]);
  }
}

function offerClasses() {
  const names = new Set([...(state.tracks?.keys() ?? [])].map(classOf).filter(Boolean));
  byId("known-classes").replaceChildren(...[...names].sort().map((value) => make("option", { value })));
}

function showDrawing() {
  const [id] = state.selection;
  hint.hidden = placing.hidden = !state.drawing;
  if (!state.drawing) return;
  const box = boxOf(id, state.frame);
  if (id === undefined) hint.textContent = "Drag a box around the missed object. Esc ends.";
  else if (box)
    hint.textContent = "Drag the box or a corner, or go to another frame and draw it there. Esc ends.";
  else
    hint.textContent = `Drag a box where ${labelOf(id)} is now: the frames between are filled in. Esc ends.`;
  if (box) SIDES.forEach((side, place) => (placing.elements[side].value = box[place]));
}

function onSubmit(form, listener) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    listener(form.elements);
  });
}

function offerRepairs() {
  const repair = (id, editOf) => onClick(id, () => makeEdit(editOf(...state.selection)));
  const earlierFirst = (a, b) => state.tracks.get(a).first - state.tracks.get(b).first;
  repair("split", (track) => ({ kind: "split", track, frame: state.frame }));
  repair("delete", (track) => ({ kind: "delete", track }));
  repair("delete-rest", (track) => ({ kind: "delete", track, first: state.frame }));
  repair("flip", (track) => ({ kind: "flip", track, first: state.frame }));
  on("selection frame boxesLoaded", () => {
    const row = boxesAt(state.frame).find(({ id }) => id === state.selection[0]);
    byId("flip").hidden = !row?.body;
  });
  repair("swap", (track, other) => ({ kind: "swap", track, other, frame: state.frame }));
  repair("join", (...ids) => {
    const [track, other] = ids.sort(earlierFirst);
    return { kind: "join", track, other };
  });
  onSubmit(naming, ({ name }) =>
    makeEdit({ kind: "name", track: state.selection[0], name: name.value.trim() }),
  );
  onSubmit(classing, ({ name }) => makeEdit({ kind: "classify", track: state.selection[0], name: name.value }));
  follow("tracks", offerClasses);
  onSubmit(placing, (fields) => placeBox(SIDES.map((side) => fields[side].valueAsNumber)));

  toggle("move", "drawing");
  onClick("draw", () => {
    set({ reviewing: false });
    set({ selection: [], drawing: true });
  });
  on("drawing", () => {
    if (!state.drawing) return;
    set({ playing: false });
    openPanel("tracks");
  });
  on("selection", () => state.selection.length > 1 && set({ drawing: false }));
  on("drawing selection frame boxesLoaded", showDrawing);
}

toggle("follow", "following");
follow("selection tracks", showSelection);
on("selection", () => {
  if (state.selection.length && !state.reviewing && !byId("review").hidden) openPanel("tracks");
});
if (naming) offerRepairs();
