// Ticking videos in a form: all at once, and at least one.

import { showRefusal } from "../site/forms.js";

document.querySelector("[data-tick-all]")?.addEventListener("change", ({ target }) => {
  for (const box of target.form.querySelectorAll("[name=video]")) box.checked = target.checked;
});

document.querySelector("[data-needs-a-tick]")?.addEventListener("submit", (event) => {
  const isTicked = event.target.querySelector("[name=video]:checked");
  showRefusal(event.target, isTicked ? null : "Tick the videos that you want in the table.");
  if (!isTicked) event.preventDefault();
});
