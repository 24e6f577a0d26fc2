// Trajectories over the empty scene, and through space and time. They are drawn only while in view.

import { get, latest, report } from "../site/requests.js";
import { plain, plot } from "../site/plots.js";
import { clock, formatFrame } from "./clock.js";
import { byId } from "./dom.js";
import { labelOf, select } from "./identities.js";
import { lineTraces, setNote } from "./lines.js";
import { goTo } from "./player.js";
import { on, run, state } from "./state.js";

const [ground, spaceTime, onlyBraid] = ["ground", "space-time", "only-braid"].map(byId);
const LEAST_DRAG_PX = 4;
let hasWebGl;
let pressed = {};
let hovered = null;
let isInView = false;
let isStale = true;
let loaded = { key: null };

function withHovers(path) {
  const label = plain(labelOf(path.id));
  return {
    ...path,
    z: path.frames.map(clock.timeOf),
    customdata: path.frames.map((frame) => [path.id, frame]),
    hovertext: path.frames.map((frame) => `${label} at ${formatFrame(frame)}`),
  };
}

function groundFigure(paths) {
  const scene = {
    source: run.urls.picture,
    xref: "x",
    yref: "y",
    x: 0,
    y: 0,
    sizex: run.width,
    sizey: run.height,
  };
  const axis = { showgrid: !run.urls.picture, constrain: "domain", ticklabelstandoff: 4 };
  return {
    data: lineTraces(paths, ["x", "y", "customdata", "hovertext"], {
      width: paths.length > 200 ? 0.75 : 2,
      hoverinfo: "text",
    }),
    layout: {
      uirevision: "kept",
      margin: { t: 4 },
      dragmode: matchMedia("(hover: none)").matches ? false : "zoom", // a finger must be able to scroll past
      images: run.urls.picture ? [{ ...scene, sizing: "stretch", layer: "below", opacity: 0.6 }] : [],
      xaxis: { ...axis, title: { text: "x (px)" }, range: [0, run.width] },
      yaxis: { ...axis, title: { text: "y (px)" }, range: [run.height, 0], scaleanchor: "x" },
    },
  };
}

function spaceTimeFigure(paths) {
  const longer = Math.max(run.width, run.height);
  const axis = (text, range) => ({ title: { text }, range, nticks: 5, tickfont: { size: 10 } });
  const style = { type: "scatter3d", width: paths.length > 200 ? 1.5 : 3.5, hoverinfo: "text" };
  return {
    data: lineTraces(paths, ["x", "y", "z", "customdata", "hovertext"], style),
    layout: {
      uirevision: "kept",
      margin: { l: 0, r: 0, t: 0, b: 0 },
      scene: {
        xaxis: axis("x (px)", [0, run.width]),
        yaxis: axis("y (px)", [run.height, 0]),
        zaxis: axis("time (s)"),
        aspectratio: { x: (1.3 * run.width) / longer, y: (1.3 * run.height) / longer, z: 1 },
        camera: { eye: { x: 0.9, y: -1.9, z: 0.7 }, center: { x: 0, y: 0, z: -0.12 } },
      },
    },
    config: { scrollZoom: false },
  };
}

function visit(point, event) {
  if (!point?.customdata) return;
  const [id, frame] = point.customdata;
  select(id, event.shiftKey);
  goTo(frame);
  byId("stage").scrollIntoView({ behavior: "smooth", block: "nearest" });
}

// Plotly looks for a click in a 3D plot only while it redraws: it misses a quick one, and takes the start of a
// drag for one. So a click there is a press and a release in one place, and goes to the point under the label.
spaceTime.addEventListener("pointerdown", (event) => (pressed = event), true);
spaceTime.addEventListener("click", (event) => {
  const isStill = Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < LEAST_DRAG_PX;
  if (isStill && event.target.matches("canvas")) afterRedraw(() => visit(hovered, event));
}, true);

function afterRedraw(act) {
  requestAnimationFrame(() => requestAnimationFrame(act));
}

async function drawIn(element, figure, note, listeners) {
  setNote(element, note);
  if (note) return;
  await plot(element, figure);
  for (const [name, listener] of Object.entries(listeners)) {
    element.removeAllListeners(name);
    element.on(name, listener);
  }
}

const draw = latest(
  async () => {
    const span = onlyBraid.checked ? state.braidSpan : undefined;
    const key = JSON.stringify([state.revision, span]);
    if (key !== loaded.key) loaded = { key, paths: await get(run.urls.paths, span) };
    return loaded.paths.map(withHovers);
  },
  async (paths) => {
    hasWebGl ??= Boolean(document.createElement("canvas").getContext("webgl"));
    const nothing = paths.length ? "" : "There are no tracks to draw.";
    await drawIn(ground, groundFigure(paths), nothing, { plotly_click: ({ points, event }) => visit(points[0], event) });
    await drawIn(spaceTime, spaceTimeFigure(paths), nothing || (hasWebGl ? "" : "This plot needs WebGL."), {
      plotly_hover: ({ points }) => (hovered = points[0]),
      plotly_unhover: () => (hovered = null),
    });
  },
  (error) => {
    for (const element of [ground, spaceTime]) setNote(element, "The trajectories could not be loaded.");
    report(error);
  },
);

function refresh() {
  isStale = !isInView;
  if (isInView) draw();
}

new IntersectionObserver(
  (entries) => {
    isInView = entries.at(-1).isIntersecting;
    if (isStale) refresh();
  },
  { rootMargin: "-120px" },
).observe(byId("trajectories"));

onlyBraid.addEventListener("change", refresh);
on("tracks selection", refresh);
on("braidSpan", () => onlyBraid.checked && refresh());
for (const element of [ground, spaceTime]) setNote(element, "Loading…");
