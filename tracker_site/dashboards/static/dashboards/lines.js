// What the plots share: many identities as few traces, and the note that stands in for a plot.

import { erase } from "../site/plots.js";
import { make } from "./dom.js";
import { groupBy } from "./grouping.js";
import { colourOf, isTwin } from "./identities.js";
import { state } from "./state.js";

/**
 * Line traces for `lines`, each `{id, ...columns}`. Those of one colour share a trace, parted by nulls;
 * selected ones are drawn last and wider, and the rest then fade.
 */
export function lineTraces(lines, columns, { width, ...shared }) {
  const rest = lines.filter(({ id }) => !state.selection.includes(id));
  const traces = (some, style) =>
    [...groupBy(some, ({ id }) => colourOf(id))].map(([color, alike]) => ({
      mode: "lines",
      showlegend: false,
      opacity: style.opacity,
      line: { color, width: style.width, dash: style.dash },
      ...shared,
      ...Object.fromEntries(columns.map((name) => [name, alike.flatMap((line) => [...line[name], null])])),
    }));
  return [
    ...traces(rest, { width, opacity: state.selection.length ? 0.3 : 1 }),
    ...state.selection.flatMap((id) => {
      const style = { width: 1.4 * width + 0.5, opacity: 1, dash: isTwin(id) ? "dot" : "solid" };
      return traces(
        lines.filter((line) => line.id === id),
        style,
      );
    }),
  ];
}

/** Shows a sentence in place of a plot, or with none clears the place for one. */
export function setNote(element, text) {
  element.querySelector(":scope > .empty")?.remove();
  if (!text) return;
  erase(element);
  element.append(make("div", { class: "empty" }, text));
}
