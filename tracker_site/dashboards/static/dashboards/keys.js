// The keyboard. Most keys press the button that names them in `data-keys`, and so obey its being disabled.

import { byId, onClick } from "./dom.js";
import { run, set, state } from "./state.js";
import { changeSpeed, step } from "./transport.js";

const SECOND = Math.max(1, Math.round(run.fps));
const ARROWS = /Arrow|Home|End/;
const MAY_REPEAT = /Arrow|^[-+=]$/;

const WITHOUT_BUTTON = {
  "Shift+ArrowLeft": () => step(-SECOND),
  "Shift+ArrowRight": () => step(SECOND),
  ",": () => changeSpeed(-1),
  ".": () => changeSpeed(1),
  Escape: () => set(state.drawing ? { drawing: false, draft: null } : { reviewing: false, selection: [] }),
};

function nameOf({ key, shiftKey }) {
  if (key === " ") return "Space";
  const isLetter = /^[a-z]$/i.test(key);
  return (shiftKey && (isLetter || key.length > 1) ? "Shift+" : "") + (isLetter ? key.toUpperCase() : key);
}

/** Whether the focused control has its own use for the key. */
function isTaken(target, name) {
  if (target.closest("dialog, select, textarea, input:not([type=checkbox], [type=range])")) return true;
  if (name === "Space") return target.matches("button, summary, [type=checkbox]");
  return ARROWS.test(name) && target.matches("[role=tab]");
}

document.addEventListener("keydown", (event) => {
  if (!event.key) return; // a browser's autofill
  const name = nameOf(event);
  if (name === "Escape" && event.target.matches("input, textarea")) return event.target.blur();
  const isChord = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  if (isTaken(event.target, name) || (isChord && !/^(Shift\+)?Z$/.test(name))) return;
  const button = document.querySelector(`[data-keys~="${CSS.escape(name)}"]`);
  const action = WITHOUT_BUTTON[name] ?? (button && (() => button.click()));
  if (!action) return;
  event.preventDefault();
  if (!event.repeat || MAY_REPEAT.test(name)) action();
});

// After a click, Space must play; it must not press the same button again.
document.addEventListener("click", ({ detail, target }) => {
  if (detail && target.closest("#watch")) target.closest("button, [type=checkbox]")?.blur();
});

onClick("show-keys", () => byId("keys").showModal());
