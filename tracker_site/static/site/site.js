// What every page does: menus close, forms are sent once, buttons copy, failed requests are reported.

import "./forms.js";
import "./old-browsers.js";
import { Outage, refusalOf, report, RETRY_MS } from "./requests.js";
import { toast } from "./toast.js";

const MARGIN_PX = 8;

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(except)) menu.open = false;
  }
}

async function copy(field) {
  getSelection().selectAllChildren(field);
  field.select?.();
  // The clipboard API exists only on HTTPS and localhost; a lab's server is often neither.
  if (navigator.clipboard) await navigator.clipboard.writeText(field.value ?? field.textContent);
  else document.execCommand("copy");
  toast("Copied.", "success");
}

document.addEventListener("click", ({ target }) => {
  closeMenus(target);
  if (target.closest("[data-back]")) history.back();
  const button = target.closest("[data-copy]");
  if (button) copy(document.getElementById(button.dataset.copy));
});

// A menu hangs from its button's right edge, unless it would then leave the window.
document.addEventListener("toggle", ({ target }) => {
  const list = target.matches("details.menu[open]") && target.querySelector(":scope > div");
  if (!list) return;
  list.style.translate = "";
  list.style.translate = `${Math.max(0, MARGIN_PX - list.getBoundingClientRect().left)}px`;
  list.scrollIntoView({ block: "nearest" });
}, true);

document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") closeMenus(null);
});

/** A part that loads by itself has no button to try again with, so it does that by itself too. */
function failed({ detail: { elt: source, xhr } }) {
  const refusal = refusalOf(xhr.status, xhr.responseText);
  report(refusal);
  if (!(refusal instanceof Outage) || !source.matches("[hx-get][hx-trigger^=load]")) return;
  setTimeout(() => source.isConnected && window.htmx.ajax("get", source.getAttribute("hx-get"), { source }), RETRY_MS);
}

document.addEventListener("htmx:sendError", failed);
document.addEventListener("htmx:responseError", failed);
