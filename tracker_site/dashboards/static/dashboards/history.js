// The History tab. Its rows come with bare frames and ids, which get the page's own times and names here.

import { formatFrame } from "./clock.js";
import { byId } from "./dom.js";
import { undo } from "./editing.js";
import { chip } from "./identities.js";
import { goTo } from "./player.js";
import { on } from "./state.js";

const history = byId("history");

function label() {
  for (const link of history.querySelectorAll("[data-frame]")) link.textContent = formatFrame(Number(link.dataset.frame));
  for (const place of history.querySelectorAll("[data-track]")) place.replaceChildren(chip(Number(place.dataset.track)));
}

function act(event) {
  const { frame, undo: origin } = event.target.dataset;
  if (origin) undo(Number(origin));
  if (!frame) return;
  event.preventDefault();
  goTo(Number(frame));
}

if (history) {
  history.addEventListener("click", act);
  history.addEventListener("htmx:afterSettle", label);
  on("tracks", label);
  label();
}
