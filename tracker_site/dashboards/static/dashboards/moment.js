// One doubtful moment: what is asked, who went in, who came out, and the repair on offer.

import { formatFrame } from "./clock.js";
import { fillCrops } from "./crops.js";
import { byId, make } from "./dom.js";
import { Film } from "./film.js";
import { chip, colourOf, labelOf, toggled } from "./identities.js";
import { goTo } from "./player.js";
import { set } from "./state.js";

export const KINDS = {
  merge: "Merge",
  gap: "Gap",
  start: "Start",
  end: "End",
  jump: "Jump",
  missed: "Miss",
  false: "False",
};

/** The moment on show. `pair` is who would be swapped, which the user chooses where more than two met. */
let shown = null;

/** The edit that puts the moment right, if the tracker was wrong and there is one. */
export function repairOnOffer() {
  const { repair, pair } = shown;
  if (repair?.kind !== "swap") return repair;
  return pair.length === 2 ? { ...repair, track: pair[0], other: pair[1] } : null;
}

function question({ kind }, repair) {
  if (kind === "missed")
    return "Something without a box is in the yellow frame. If it is an object, draw it with D. Then accept.";
  if (kind === "false") return "This box moves, and the picture under it does not. If it is on nothing, delete it.";
  if (repair?.kind === "swap")
    return "Is each the same going in and coming out? Then accept. If they changed places, swap.";
  if (repair?.kind === "split")
    return "Is it the same one before and after? Then accept. If not, split the track.";
  if (repair?.kind === "join")
    return "One track ends and another starts. If they are one object, join them. If not, accept.";
  return `It ${kind}s in plain view, and no other track fits. If it is no object, an editor can remove it with Delete.`;
}

function showRepair() {
  const button = byId("repair");
  if (!button) return;
  const repair = repairOnOffer();
  const verb = { swap: "Swap", split: "Split", join: "Join", delete: "Delete" }[shown.repair?.kind] ?? "Join";
  button.disabled = !repair;
  button.style.visibility = shown.passages.length ? "" : "hidden";
  byId("repair-label").textContent = verb;
}

function choose(id) {
  shown.pair = toggled(shown.pair, id);
  for (const tick of byId("passages").querySelectorAll("input"))
    tick.checked = shown.pair.includes(Number(tick.value));
  set({ selection: shown.pair });
  showRepair();
}

function crop(sighting, crops, absence) {
  if (!sighting) return make("div", { class: "crop" }, absence);
  const { id, frame, box } = sighting;
  const face = Film.isAvailable ? make("canvas") : formatFrame(frame);
  crops.push({ canvas: face, frame, box });
  const label = `Go to ${labelOf(id)} at ${formatFrame(frame)}`;
  const attributes = { class: "crop", style: `--colour: ${colourOf(id)}`, title: label, "aria-label": label };
  return make("button", { ...attributes, onclick: () => goTo(frame) }, face);
}

function passage({ before, after }, crops) {
  const ids = [...new Set([before?.id, after?.id])].filter((id) => id !== undefined);
  const who = make("label", { class: "row" }, ...ids.map(chip));
  if (shown.passages.length > 2 && ids.length) {
    const checked = shown.pair.includes(ids[0]);
    who.prepend(make("input", { type: "checkbox", value: ids[0], checked, onchange: () => choose(ids[0]) }));
  }
  const arrow = make("span", { class: "muted" }, "→");
  return make(
    "div",
    { class: "passage" },
    who,
    crop(before, crops, "begins here"),
    arrow,
    crop(after, crops, "ends here"),
  );
}

export function showMoment(doubt, { passages, repair }) {
  shown = {
    passages,
    repair,
    pair: repair?.other === undefined ? doubt.ids.slice(0, 2) : [repair.track, repair.other],
  };
  const crops = [];
  const heads = [
    "",
    doubt.kind === "merge" ? "Went in" : "Before",
    "",
    doubt.kind === "merge" ? "Came out" : "After",
  ];
  const head = make("div", { class: "passage muted" }, ...heads.map((text) => make("span", {}, text)));
  byId("moment-title").textContent = `${KINDS[doubt.kind]} at ${formatFrame(doubt.first_frame)}`;
  byId("moment-question").textContent = question(doubt, repair);
  byId("passages").replaceChildren(passages.length ? head : "", ...passages.map((each) => passage(each, crops)));
  fillCrops(crops);
  showRepair();
  set({ selection: shown.pair, mark: { box: doubt.box } });
}
