// The queue of doubtful moments: going through it, and settling each with one key.

import { get, latest } from "../site/requests.js";
import { formatFrame } from "./clock.js";
import { byId, make, onClick, refill } from "./dom.js";
import { makeEdit } from "./editing.js";
import { chip } from "./identities.js";
import { KINDS, repairOnOffer, showMoment } from "./moment.js";
import { loop } from "./player.js";
import { follow, on, run, set, state } from "./state.js";
import { openPanel } from "./tabs.js";
import { closeIn, showAll } from "./view.js";

const LEAD_FRAMES = Math.max(3, Math.round(run.fps));

/** The head of the queue, as it was at the log position `seen`. */
let queue = { head: [], open: 0, seen: 0, ownEdits: 0 };
let place = 0;
/** The doubt that a key would settle: none while the next is on its way, so that none is settled unseen. */
let armed = null;
let looped = null;
/** The moment on show, as text. */
let onShow = null;
/** Whether someone else has settled or changed it. It then stays on show, and only the user moves on. */
let isOvertaken = false;

function arm(doubt) {
  armed = doubt && { doubt: doubt.number, seen: queue.seen };
  byId("moment").ariaBusy = !doubt && !isOvertaken;
  // Not `disabled`, which would take the focus away between two doubts.
  for (const id of ["accept", "repair"]) byId(id)?.setAttribute("aria-disabled", !doubt);
}

function setOvertaken(is) {
  isOvertaken = is;
  byId("overtaken").hidden = !is;
  arm(null);
}

const loadMoment = latest(
  async () => {
    const doubt = queue.head[place];
    return doubt && { doubt, ...(await get(`${run.urls.doubts}${doubt.number}/`)) };
  },
  (moment) => {
    if (!moment || !state.reviewing || isOvertaken) return;
    const { doubt, passages } = moment;
    if (onShow && onShow !== JSON.stringify(moment)) return setOvertaken(true);
    if (!onShow) showMoment(doubt, moment);
    onShow = JSON.stringify(moment);
    arm(doubt);
    if (looped === doubt.number) return;
    looped = doubt.number;
    const sightings = passages.flatMap(({ before, after }) => [before, after]).filter(Boolean);
    const frames = [
      doubt.first_frame,
      doubt.last_frame,
      ...(doubt.kind === "merge" ? [] : sightings.map((s) => s.frame)),
    ];
    if (sightings.length) closeIn(sightings.map(({ box }) => box));
    else if (doubt.box) closeIn([doubt.box], 4);
    loop(Math.min(...frames) - LEAD_FRAMES, Math.max(...frames) + LEAD_FRAMES);
  },
);

function open(wanted) {
  if (!queue.head.length) return set({ reviewing: false });
  place = (wanted + queue.head.length) % queue.head.length;
  onShow = null;
  setOvertaken(false);
  set({ reviewing: true, drawing: false });
  loadMoment();
}

function visit(wanted) {
  looped = null;
  openPanel("review");
  open(wanted);
}

async function settle(edit) {
  const about = armed;
  if (!about || !edit) return;
  arm(null);
  if (!(await makeEdit(edit, about))) loadQueue();
}

function row(doubt, rank) {
  const level = {
    class: "level",
    style: `--level: ${100 * doubt.doubt}%`,
    title: `Doubt ${doubt.doubt.toFixed(2)}`,
  };
  const parts = [
    make("span", { class: "kind" }, KINDS[doubt.kind]),
    make("span", { class: "chips" }, ...doubt.ids.map(chip)),
    make("span", { class: "number push" }, formatFrame(doubt.first_frame)),
    make("span", level),
  ];
  return make(
    "li",
    {},
    make("button", { class: "quiet", "data-key": doubt.number, onclick: () => visit(rank) }, ...parts),
  );
}

function mark({ swap_frame: frame, doubt }) {
  return make("span", { style: `left: ${(100 * (frame - 1)) / run.frameCount}%; opacity: ${0.25 + doubt}` });
}

function showQueue() {
  const { head, open: count, total, shareLeft } = queue;
  if (total === undefined) return;
  const moments = `${count.toLocaleString("en")} doubtful moment${count === 1 ? "" : "s"}`;
  const percent = count && shareLeft < 0.005 ? "under 1" : Math.round(100 * shareLeft);
  byId("doubts-open").textContent = moments;
  byId("doubt-share").textContent = total ? `${percent}% of the doubt left` : "";
  byId("doubt-settled").value = 1 - shareLeft;
  byId("queue").hidden = state.reviewing || !count;
  byId("queue-empty").hidden = count > 0 || state.reviewing;
  byId("moment").hidden = !state.reviewing;
  if (!state.reviewing) refill(byId("queue-list"), head.map(row));
  byId("doubt-marks").replaceChildren(...head.map(mark));
}

/** Where to go on from: a doubt that an undo brought back, the same one if it is still open, or its successor. */
function nextPlace(before) {
  const known = new Set(before.head.map((doubt) => doubt.number));
  const returned = queue.open > before.open ? queue.head.findIndex((doubt) => !known.has(doubt.number)) : -1;
  const same = queue.head.findIndex((doubt) => doubt.number === before.head[place]?.number);
  return [returned, same, place < queue.head.length ? place : 0].find((index) => index >= 0);
}

/** After an edit that was made elsewhere, the moment on show stays, with the pair that the user chose. */
function stay(before) {
  const same = queue.head.findIndex((doubt) => doubt.number === before.head[place]?.number);
  if (same < 0 || isOvertaken) return setOvertaken(true);
  place = same;
  loadMoment();
}

const loadQueue = latest(
  async () => ({ seen: state.position, ownEdits: state.ownEdits, ...(await get(run.urls.doubts)) }),
  (loaded) => {
    const before = queue;
    queue = loaded;
    if (state.reviewing && queue.ownEdits === before.ownEdits) stay(before);
    else if (state.reviewing) open(nextPlace(before));
    showQueue();
  },
);

onClick("start-review", () => visit(state.reviewing ? place : 0));
onClick("next-doubt", () => visit(state.reviewing ? place + (isOvertaken ? 0 : 1) : 0));
onClick("previous-doubt", () => visit(state.reviewing ? place - 1 : 0));
onClick("stop-review", () => set({ reviewing: false }));
onClick("accept", () => settle({ kind: "accept" }));
onClick("repair", () => armed && settle(repairOnOffer()));

on("reviewing", () => {
  if (state.reviewing) return;
  arm(null);
  set({ loop: null, playing: false, selection: [], mark: null });
  showAll();
});
on("reviewing tracks", showQueue);
on("hasFilm", () => state.reviewing && !isOvertaken && open(place));
follow("position", loadQueue);
