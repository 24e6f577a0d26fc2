// The spot check's page: the run page's player, which shows whatever the question on show is about.

import "../dashboards/stage.js";
import "../dashboards/pointer.js";
import "../dashboards/transport.js";
import "../dashboards/keys.js";
import { byId } from "../dashboards/dom.js";
import { goTo, loop } from "../dashboards/player.js";
import { follow, on, set, state } from "../dashboards/state.js";
import { closeIn, showAll } from "../dashboards/view.js";

let asked = null;

function showQuestion() {
  const text = byId("question-facts")?.textContent;
  asked = text ? JSON.parse(text) : null;
  if (!asked) return set({ playing: false, loop: null, selection: [], mark: null });
  const { kind, first_frame: first, last_frame: last, ids, boxes, line } = asked;
  const mark = { box: boxes.length === 1 ? boxes[0] : null, line };
  set({ loop: null, selection: ids, mark, showTrails: kind === "uncounted" });
  if (boxes.length) closeIn(boxes, kind === "missed" ? 1.2 : 3);
  else showAll();
  if (first === last) goTo(first);
  else loop(first, last);
}

/** An answer counts only once its frame and boxes are on show. */
function arm() {
  const isThere = asked && state.frame >= asked.first_frame && state.frame <= asked.last_frame;
  if (isThere) queueMicrotask(() => byId("stage").ariaBusy === "false" && (byId("answers").disabled = false));
}

document.body.addEventListener("htmx:afterSettle", ({ target }) => {
  if (target.id !== "asking") return;
  showQuestion();
  arm();
});
on("frame boxesLoaded", arm);
follow("hasFilm", showQuestion);
