// The tick box that ticks all videos.

document.querySelector("[data-tick-all]")?.addEventListener("change", ({ target }) => {
  for (const box of target.form.querySelectorAll("[name=video]")) box.checked = target.checked;
});
