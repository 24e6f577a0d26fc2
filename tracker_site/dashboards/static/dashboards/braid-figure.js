// The braid that dashboards/braid.py lays out, as a Plotly figure. Across is the frame.

import { plain, token } from "../site/plots.js";
import { clock, formatTime } from "./clock.js";
import { groupBy } from "./grouping.js";
import { labelOf } from "./identities.js";
import { lineTraces } from "./lines.js";
import { state } from "./state.js";

export const MARGIN = { l: 34, r: 14, t: 6, b: 22 };
const TICK_STEPS_S = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600];
const BEND = [0.15, 0.3, 0.5, 0.7, 0.85];
const LEAST_LABELLED_LANE_PX = 10;
const LEAST_COUNTED_KNOT_PX = 14;

/** Rounds each change of lane into an S. */
function rounded({ id, x, y }) {
  const line = { id, x: [], y: [] };
  x.forEach((end, corner) => {
    const [start, from, to] = [x[corner - 1], y[corner - 1], y[corner]];
    for (const share of corner && from !== to ? BEND : []) {
      line.x.push(start + share * (end - start));
      line.y.push(from + ((1 - Math.cos(Math.PI * share)) / 2) * (to - from));
    }
    line.x.push(end);
    line.y.push(to);
  });
  return line;
}

function levelLines(stretches, line) {
  const x = stretches.flatMap(([start, end]) => [start, end, null]);
  return { mode: "lines", hoverinfo: "skip", line, x, y: stretches.flatMap(([, , y]) => [y, y, null]) };
}

function labels(strands, lanePx) {
  const isRoomy = lanePx >= LEAST_LABELLED_LANE_PX;
  const firsts = strands.filter(
    ({ id }, n) => id !== strands[n - 1]?.id && (isRoomy || state.selection.includes(id)),
  );
  // Strands that begin in one group share a label.
  const places = [
    ...groupBy(firsts, ({ x, y }) => `${x[0]} ${Number.isInteger(y[0])} ${Math.floor(y[0])}`).values(),
  ];
  const names = places.map((together) => together.map(({ id }) => labelOf(id)).join(","));
  const short = (name) => (name.length > 5 ? `${name.slice(0, 4)}…` : name);
  return {
    mode: "text",
    x: places.map(([{ x }]) => x[0]),
    y: places.map(([{ y }]) => (Number.isInteger(y[0]) ? y[0] : Math.floor(y[0]) + 0.5)),
    text: names.map((name) => `${plain(short(name))} `),
    hovertext: names.map(plain),
    hoverinfo: "text",
    textposition: "middle left",
    textfont: { size: 10 },
    cliponaxis: false,
  };
}

function middles(knots) {
  return { x: knots.map(({ start, end }) => (start + end) / 2), y: knots.map(({ y }) => y) };
}

function counts(knots) {
  return {
    ...middles(knots),
    mode: "markers+text",
    text: knots.map(({ count }) => String(count)),
    hoverinfo: "skip",
    marker: { size: 13, color: token("surface") },
    textfont: { size: 10, color: token("text"), weight: 600 },
  };
}

/** Every group, however short, tells its count and members on hover. */
function members(knots) {
  const hovertext = knots.map(({ count, ids }) => `${count} merged: ${plain(ids.map(labelOf).join(", "))}`);
  return { ...middles(knots), mode: "none", hovertext, hoverinfo: "text" };
}

function ticks({ first, last }, widthPx) {
  const [start, end] = [clock.timeOf(first), clock.timeOf(last + 1)];
  const step =
    TICK_STEPS_S.find((seconds) => (seconds / (end - start)) * widthPx > 70) ?? TICK_STEPS_S.at(-1);
  const times = [];
  for (let count = Math.ceil(start / step); count * step <= end; count++) times.push(count * step);
  return {
    tickvals: times.map(clock.frameAt),
    ticktext: times.map((time) => formatTime(time, step < 1 ? 1 : 0)),
  };
}

export function braidFigure({ lanes, strands, knots, unseen, span }, width, height) {
  const widthPx = width - MARGIN.l - MARGIN.r;
  const lanePx = (height - MARGIN.t - MARGIN.b) / lanes;
  const weight = Math.max(1, Math.min(2.5, lanePx / 7));
  const isLong = ({ start, end }) =>
    ((end - start) / (span.last + 1 - span.first)) * widthPx >= LEAST_COUNTED_KNOT_PX;
  const data = [
    levelLines(
      knots.map(({ start, end, y }) => [start, end, y]),
      { color: token("line"), width: Math.min(0.8 * lanePx, 18) },
    ),
    ...lineTraces(strands.map(rounded), ["x", "y"], { width: weight, hoverinfo: "skip" }),
    levelLines(unseen, { color: token("surface"), width: 2 * weight + 1, dash: "3px,3px" }),
    labels(strands, lanePx),
    counts(lanePx >= LEAST_LABELLED_LANE_PX ? knots.filter(isLong) : []),
    members(knots),
  ];
  const fixed = { fixedrange: true, automargin: false };
  const layout = {
    width,
    height,
    margin: MARGIN,
    showlegend: false,
    dragmode: false,
    hovermode: "closest",
    xaxis: { ...fixed, ...ticks(span, widthPx), range: [span.first, span.last + 1], tickfont: { size: 10 } },
    yaxis: { ...fixed, visible: false, range: [lanes - 0.5, -0.5] },
  };
  return { data, layout, config: { displayModeBar: false, responsive: false } };
}
