// Plotly, fetched when first needed and dressed in the page's colours.

const CONFIG = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false,
  // Where nothing hovers, Plotly shows its buttons all the time, over the legend.
  displayModeBar: matchMedia("(hover: none)").matches ? false : "hover",
};
const BASIC_TRACES = ["scatter", "bar"];
/** By element: the `figure`, and the build of `Plotly` that drew it. */
const drawn = new Map();
const builds = new Map();

/** Plotly's whole build takes a second to start, so it is kept for what the basic one lacks. */
function plotlyFor({ data }) {
  const name = data.every(({ type = "scatter" }) => BASIC_TRACES.includes(type)) ? "plotly-basic" : "plotly";
  if (!builds.has(name)) builds.set(name, load(name));
  return builds.get(name);
}

function load(name) {
  return new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = document.querySelector(`meta[name=${name}]`).content;
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      builds.delete(name);
      reject(new Error("The plots could not be loaded."));
    };
    document.head.append(script);
  });
}

/** The value of one of the variables in tokens.css, such as "accent". */
export function token(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** Plotly reads labels as HTML. Users' text passes through here, and never into a hovertemplate. */
export function plain(text) {
  return String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function template() {
  const [text, muted, line, surface] = ["text", "muted", "line", "surface"].map(token);
  const rules = { gridcolor: line, linecolor: line, zeroline: false };
  const axis = { ...rules, automargin: true, title: { standoff: 8 } };
  const wall = { ...rules, showbackground: false, showspikes: false };
  return {
    layout: {
      font: { family: token("font"), size: 12, color: muted },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      colorway: [token("accent"), "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"],
      margin: { l: 8, r: 8, t: 24, b: 8 },
      xaxis: axis,
      yaxis: axis,
      scene: { xaxis: wall, yaxis: wall, zaxis: wall },
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      hoverlabel: { bgcolor: surface, bordercolor: line, font: { family: token("font"), color: text } },
      modebar: { bgcolor: surface, color: muted, activecolor: text, remove: ["lasso2d", "select2d"] },
    },
  };
}

/** Draws a figure `{data, layout, config}` in the element, or updates the one that is there. */
export async function plot(element, figure) {
  const Plotly = await plotlyFor(figure);
  drawn.set(element, { figure, Plotly });
  const layout = { ...figure.layout, template: template() };
  return Plotly.react(element, figure.data, layout, { ...CONFIG, ...figure.config });
}

/** Removes the element's figure, if it has one. */
export function erase(element) {
  drawn.get(element)?.Plotly.purge(element);
  drawn.delete(element);
}

/** Draws each `<div data-figure="ID">` from the JSON script with that id. */
export function plotAll(root = document) {
  for (const [element] of drawn) {
    if (!element.isConnected) erase(element);
  }
  for (const element of root.querySelectorAll("[data-figure]")) {
    if (drawn.has(element)) continue;
    plot(element, JSON.parse(document.getElementById(element.dataset.figure).textContent));
  }
}

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  for (const [element, { figure }] of drawn) plot(element, figure);
});
document.addEventListener("htmx:afterSettle", () => plotAll());
plotAll();
