// What every page does: menus close, risky forms ask first, buttons copy, failed requests are reported.

import { toast } from "./toast.js";

const RETRY_MS = 4000;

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
  const button = target.closest("[data-copy]");
  if (button) copy(document.getElementById(button.dataset.copy));
});

document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") closeMenus(null);
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

/** A part that loads by itself has no button to try again with, so it does that by itself too. */
function failed({ detail: { elt: source, xhr } }) {
  const isOutage = xhr.status === 0 || xhr.status > 500;
  toast(isOutage ? "The server cannot be reached." : `That did not work: the server answered ${xhr.status}.`, "error");
  if (!isOutage || !source.matches("[hx-get][hx-trigger^=load]")) return;
  setTimeout(() => source.isConnected && window.htmx.ajax("get", source.getAttribute("hx-get"), { source }), RETRY_MS);
}

document.addEventListener("htmx:sendError", failed);
document.addEventListener("htmx:responseError", failed);
