// The side panel's tabs.

import { byId } from "./dom.js";

const tabs = [...document.querySelectorAll("[role=tab]")];

export function openPanel(id) {
  for (const tab of tabs) {
    const panel = byId(tab.getAttribute("aria-controls"));
    panel.hidden = panel.id !== id;
    tab.ariaSelected = !panel.hidden;
    tab.tabIndex = panel.hidden ? -1 : 0;
  }
}

tabs.forEach((tab, place) => {
  tab.addEventListener("click", () => openPanel(tab.getAttribute("aria-controls")));
  tab.addEventListener("keydown", ({ key }) => {
    const way = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!way) return;
    const neighbour = tabs.at((place + way) % tabs.length);
    neighbour.click();
    neighbour.focus();
  });
});

openPanel("review");
