// The Comments tab: a new comment takes the frame on show, and a click on an old one goes there.

import { byId } from "./dom.js";
import { goTo } from "./player.js";
import { on, state } from "./state.js";

const discussion = byId("discussion");

function offerFrame() {
  const fields = discussion.querySelector("form")?.elements;
  // Once someone is writing, the comment stays with the frame that they began at.
  if (fields && !fields.text.value && document.activeElement !== fields.frame) fields.frame.value = state.frame || 1;
}

function settled({ detail: { requestConfig } }) {
  if (requestConfig.elt.matches("form")) requestConfig.elt.reset();
  if (requestConfig.triggeringEvent?.type !== "pulse") offerFrame();
  const count = discussion.querySelectorAll("article").length;
  byId("discussion-tab").textContent = count ? `Comments (${count})` : "Comments";
}

if (discussion) {
  on("frame", offerFrame);
  discussion.addEventListener("htmx:afterSettle", settled);
  discussion.addEventListener("click", ({ target }) => target.dataset.frame && goTo(Number(target.dataset.frame)));
}
