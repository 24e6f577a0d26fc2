// A sheet of crossings. Arrows go from tile to tile; one key removes, restores or reclasses the one in focus.

import { post, report } from "../site/requests.js";
import { fillStills } from "./stills.js";

const facts = JSON.parse(document.getElementById("facts").textContent);
const items = [...document.querySelectorAll(".tile")];
const tiles = new Map(items.map((item, at) => [item, { ...facts.tiles[at], canvas: item.querySelector("canvas") }]));
/** Changes go one at a time, in the order of the keys. */
let turn = Promise.resolve();

function inTurn(work) {
  turn = turn.then(work).catch(report);
}

const amend = (run, change, query = "") => post(facts.sources[run].amend + query, { change });

function toggle(item) {
  inTurn(async () => {
    const { run, crossings } = tiles.get(item);
    await amend(run, { do: item.classList.contains("removed") ? "restore" : "remove", crossings });
    item.querySelector("[data-remove]").textContent = item.classList.toggle("removed") ? "Restore" : "Remove";
  });
}

function reclass(item, name) {
  const select = item.querySelector("select");
  inTurn(async () => {
    const { run, crossings } = tiles.get(item);
    select.value = select.dataset.saved;
    await amend(run, { do: "reclass", track: crossings[0].track, name });
    for (const [other, tile] of tiles) {
      if (tile.run !== run || tile.crossings[0].track !== crossings[0].track) continue;
      const own = other.querySelector("select");
      own.value = own.dataset.saved = name;
      other.classList.add("reclassed");
    }
  });
}

function onKey(event, item) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select")) return;
  const perRow = items.filter(({ offsetTop }) => offsetTop === items[0].offsetTop).length;
  const by = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -perRow, ArrowDown: perRow }[event.key];
  const name = item.querySelector(`option[data-key="${CSS.escape(event.key)}"]`)?.value;
  if (by) items[items.indexOf(item) + by]?.focus();
  else if (name) reclass(item, name);
  else if (/^(x|Delete|Backspace)$/i.test(event.key) && item.querySelector("[data-remove]")) toggle(item);
  else return;
  event.preventDefault();
}

for (const item of items) {
  item.addEventListener("keydown", (event) => onKey(event, item));
  item.querySelector("[data-remove]")?.addEventListener("click", () => toggle(item));
  item.querySelector("select")?.addEventListener("change", ({ target }) => reclass(item, target.value));
}

document.querySelectorAll("[data-restore]").forEach((button, at) => {
  const { run, crossings } = facts.removed[at];
  button.addEventListener("click", () => inTurn(() => amend(run, { do: "restore", crossings }).then(() => location.reload())));
});

document.getElementById("missed")?.addEventListener("submit", (event) => {
  event.preventDefault();
  const { run, way, moment, kind } = event.target.elements;
  const crossing = { ...facts.ways[way.selectedIndex], frame: 1, class_name: kind?.value || null };
  const query = `?${new URLSearchParams({ moment: moment.value })}`;
  inTurn(() => amend(run.value, { do: "add", crossing }, query).then(() => location.reload()));
});

// The next page must count the last key too.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[href]:not([target])");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  await turn;
  location.assign(link.href);
});

items[0]?.focus({ preventScroll: true });
fillStills([...tiles.values()], facts.sources);
