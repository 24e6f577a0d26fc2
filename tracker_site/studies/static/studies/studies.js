// A study's pages: choices take effect at once, cells save themselves, and the review answers to keys.

import { post, report } from "../site/requests.js";

const sheet = document.querySelector(".sheet");
/** Changes go out one after the other, and a page is left only when all have arrived. */
let saving = Promise.resolve();

function change(control, fields, isNewPage) {
  const body = new URLSearchParams({ row: control.closest("tr").dataset.row, ...fields });
  saving = saving.then(async () => {
    try {
      await post(sheet.dataset.change, body, { keepalive: true });
      control.ariaInvalid = "false";
      document.querySelector("#saved").textContent = "Saved.";
      if (isNewPage) location.reload();
    } catch (error) {
      control.ariaInvalid = "true";
      document.querySelector("#saved").textContent = "";
      report(error);
    }
  });
}

document.addEventListener("change", ({ target }) => {
  if (target.form?.matches("[data-sends-itself]")) target.form.requestSubmit();
  if (!sheet?.contains(target)) return;
  const { title } = target.dataset;
  change(target, { action: title ? "cell" : "run", title: title ?? "", text: target.value }, !title || title === "file");
});

document.addEventListener("click", (event) => {
  const button = event.target.closest(".sheet [data-action]");
  const link = sheet && event.target.closest("a[href]");
  if (button) change(button, { action: button.dataset.action }, true);
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  saving.then(() => location.assign(link.href));
});

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  [...document.querySelectorAll("[data-key]")].find(({ dataset }) => dataset.key === event.key.toLowerCase())?.click();
});
