// The traffic report: its figures load like any others, and it prints itself.

import "./figures.js";

document.addEventListener("click", ({ target }) => target.closest("[data-print]") && print());
