// What every page does: menus close, risky forms ask first, buttons copy, failed requests are reported.

import { toast } from "./toast.js";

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

document.addEventListener("htmx:sendError", () => toast("The server cannot be reached.", "error"));
document.addEventListener("htmx:responseError", ({ detail }) => {
  toast(`That did not work: the server answered ${detail.xhr.status}.`, "error");
});
