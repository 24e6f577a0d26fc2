// Ticking videos, and the bar of things to do with them. A search replaces the shelf, so nothing is kept.

const find = (selector) => document.querySelector(selector);
const boxes = () => [...document.querySelectorAll("#batch [name=video]")];
let lastTicked = null;

function showBar() {
  if (!find("#batch")) return;
  const ticked = boxes().filter((box) => box.checked);
  const [all, count] = [find("#tick-all"), find("#tick-count")];
  all.checked = ticked.length === boxes().length;
  all.indeterminate = ticked.length > 0 && !all.checked;
  count.dataset.total ??= count.textContent;
  count.textContent = ticked.length ? `${ticked.length} of ${count.dataset.total}` : count.dataset.total;
  find("#batch-actions").hidden = !ticked.length;
  for (const link of document.querySelectorAll("[data-takes-ticked]")) {
    link.search = new URLSearchParams(ticked.map((box) => ["video", box.value]));
  }
}

function tickBetween(one, other) {
  const [first, last] = [boxes().indexOf(one), boxes().indexOf(other)].sort((a, b) => a - b);
  for (const box of boxes().slice(first, last + 1)) box.checked = one.checked;
}

document.addEventListener("click", ({ target, shiftKey }) => {
  if (target.id === "open-tagging") find("#tagging").showModal();
  if (target.id === "tick-all") for (const box of boxes()) box.checked = target.checked;
  if (boxes().includes(target)) {
    if (shiftKey && lastTicked?.isConnected) tickBetween(target, lastTicked);
    lastTicked = target;
  }
  if (target.matches("#batch [type=checkbox]")) showBar();
});

// Enter in a field presses its form's first button, which here would start tracking.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("#batch input")) return;
  event.preventDefault();
  if (event.target.name === "tags") find("#tagging .primary").click();
});

addEventListener("pageshow", showBar);
