// The SVG that shows a drawing's shapes. It is laid out in screen pixels, so handles keep their size.
// `data-key` names each part: "2" is the third shape, "2:0" its first point, "2:0.5" the edge after that.

export function element(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A finished shape. */
export function marksOf(shape, index, selected, view) {
  const points = onScreen(shape.points, view);
  const name = shape.label || shape.kind;
  const control = (key, label) => ({ "data-key": key, tabindex: 0, role: "button", "aria-label": label });
  const body = element(
    "g",
    view.editable ? control(index, `${name}. Arrows move it, Enter shows its points, Delete removes it.`) : {},
    ...outline(shape, points, shape.kind === "polygon"),
    ...(shape.kind === "points" ? points.map((point) => dot(point, "pin")) : []),
    ...captions(shape, points, view),
  );
  const handles = [];
  if (view.editable && selected && shape.kind === "polygon" && !shape.fixed) {
    points.forEach(([x, y], at) => {
      const [nextX, nextY] = points[(at + 1) % points.length];
      if (Math.hypot(nextX - x, nextY - y) < 48) return;
      handles.push(dot([(x + nextX) / 2, (y + nextY) / 2], "spare", { "data-key": `${index}:${at + 0.5}` }));
    });
  }
  if (view.editable) {
    points.forEach((point, at) => {
      const label = `${name}, point ${at + 1}, at ${shape.points[at].map(Math.round).join(", ")}`;
      handles.push(dot(point, "handle", { ...control(`${index}:${at}`, label), tabindex: selected ? 0 : -1 }));
    });
  }
  return coloured(shape, element("g", { class: selected ? "shape selected" : "shape" }, body, ...handles));
}

/** A shape that is being drawn, up to the cursor. */
export function sketchMarks({ shape, cursor }, view) {
  const points = onScreen([...shape.points, cursor], view);
  const [x, y] = points.at(-1);
  const cross = { d: `M${x - 12} ${y}h8m8 0h8M${x} ${y - 12}v8m0 8v8` };
  const parts = [
    ...outline(shape, points, false),
    ...points.slice(0, -1).map((point) => dot(point, "handle")),
    element("path", { ...cross, class: "halo" }),
    element("path", { ...cross, class: "stroke" }),
  ];
  return coloured(shape, element("g", { class: "shape selected" }, ...parts));
}

function onScreen(points, { scale }) {
  return points.map(([x, y]) => [x * scale, y * scale]);
}

function coloured(shape, group) {
  if (shape.colour) group.style.setProperty("--colour", shape.colour);
  return group;
}

function dot([cx, cy], kind, attributes = {}) {
  const circles = ["reach", "dot"].map((part) => element("circle", { cx, cy, r: 5, class: part }));
  return element("g", { class: kind, ...attributes }, ...circles);
}

function outline(shape, points, closed) {
  if (shape.kind === "points") return [];
  const isRound = shape.kind === "circle" && points.length === 2;
  const ending = closed ? "Z" : shape.arrow && points.length === 2 ? arrow(points) : "";
  const d = isRound ? circle(points) : `M${points.join("L")}${ending}`;
  const isFilled = (closed || isRound) && !shape.unfilled;
  return ["grip", "halo", isFilled ? "stroke filled" : "stroke"].map((kind) => element("path", { d, class: kind }));
}

function circle([[x, y], [rimX, rimY]]) {
  const radius = Math.hypot(rimX - x, rimY - y);
  return `M${x - radius} ${y}a${radius} ${radius} 0 0 0 ${2 * radius} 0a${radius} ${radius} 0 0 0 ${-2 * radius} 0Z`;
}

/** From the middle of a line towards the right of someone who walks along it. */
function arrow([[x1, y1], [x2, y2]]) {
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const [alongX, alongY] = [(x2 - x1) / length, (y2 - y1) / length];
  const at = (along, right) => [
    (x1 + x2) / 2 + along * alongX - right * alongY,
    (y1 + y2) / 2 + along * alongY + right * alongX,
  ];
  return `M${at(0, 0)}L${at(0, 22)}M${at(-6, 14)}L${at(0, 22)}L${at(6, 14)}`;
}

function captions(shape, points, view) {
  const caption = ([x, y], text) => {
    const leftwards = x > view.width - 8 * text.length - 16;
    const place = { x: x + (leftwards ? -10 : 10), y: y < 26 ? y + 20 : y - 9 };
    return element("text", { ...place, "text-anchor": leftwards ? "end" : "start" }, text);
  };
  const numbered = shape.numbered || (shape.kind === "points" && points.length > 1);
  if (numbered) return points.map((point, at) => caption(point, `${at + 1}`));
  if (shape.quiet) return [];
  if (shape.kind === "circle" || shape.centred) {
    const corners = shape.kind === "circle" ? points.slice(0, 1) : points;
    const [x, y] = [0, 1].map((axis) => corners.reduce((sum, point) => sum + point[axis], 0) / corners.length);
    return [element("text", { x, y: shape.kind === "circle" ? y - 8 : y + 4, "text-anchor": "middle" }, shape.label)];
  }
  const highest = points.reduce((best, point) => (point[1] < best[1] ? point : best));
  return shape.label ? [caption(highest, shape.label)] : [];
}
