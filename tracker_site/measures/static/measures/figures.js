// Keeps the figures in step with the page's address, which holds every choice of bin, table and order.

import { plotAll } from "../site/plots.js";
import { get, post, Refusal, report } from "../site/requests.js";

const POLL_MS = 800;
const slot = document.getElementById("figures");
let latest;

/** Fetches the figures anew: all of them, or only the table. */
export async function refresh(target = slot, more = {}) {
  latest?.abort();
  const { signal } = (latest = new AbortController());
  const query = [...new URLSearchParams(location.search), ...Object.entries(more)];
  slot.ariaBusy = "true";
  try {
    show(target, await get(slot.dataset.url, query, { headers: { "HX-Target": target.id }, signal }));
    if (slot.querySelector("[data-waiting]")) setTimeout(() => signal.aborted || refresh(), POLL_MS);
  } catch (error) {
    if (signal.aborted) return;
    if (!(error instanceof Refusal)) throw error;
    show(slot, document.getElementById("figures-failed").innerHTML);
    slot.querySelector("p").textContent = error.message;
  }
}

function show(target, html) {
  const focused = target.contains(document.activeElement) && document.activeElement.id;
  const scrolled = target.querySelector("table.figures")?.parentElement.scrollLeft;
  target.innerHTML = html;
  slot.ariaBusy = "false";
  target.querySelector("table.figures")?.parentElement.scrollTo({ left: scrolled });
  if (focused) (document.getElementById(focused) ?? slot.querySelector(".table-scroll"))?.focus({ preventScroll: true });
  plotAll();
  slot.dispatchEvent(new Event("measures:shown", { bubbles: true }));
}

document.addEventListener("click", async (event) => {
  if (event.target.closest("#figures [data-retry]")) return refresh(slot, { retry: 1 });
  const link = event.target.closest("a[data-view]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const address = new URL(link.href);
  address.searchParams.delete("retry");
  history.replaceState(null, "", address);
  await refresh(link.dataset.view === "all" ? slot : document.getElementById("table"));
});

document.addEventListener("change", async ({ target }) => {
  const { choice, correct } = target.dataset;
  if (choice) {
    const address = new URL(location.href);
    for (const name of [choice, "page"]) address.searchParams.delete(name);
    for (const { value } of document.querySelectorAll(`[data-choice=${choice}]`)) address.searchParams.append(choice, value);
    history.replaceState(null, "", address);
    const { remember } = target.selectedOptions[0].dataset;
    if (remember) await post(remember).catch(report);
  } else if (correct) {
    await post(correct, new URLSearchParams({ class: target.value })).catch(report);
  } else return;
  refresh();
});

document.body.addEventListener("edited", () => refresh());
refresh();
