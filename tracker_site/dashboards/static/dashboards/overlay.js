// Drawing one frame's trails, boxes, groups and labels. Lines keep their width at any zoom.

import { boxesAt, TRAIL_FRAMES, truthAt } from "./boxes.js";
import { groupBy } from "./grouping.js";
import { classOf, colourOf, isTwin, labelOf } from "./identities.js";
import { state } from "./state.js";
import { hull } from "./view.js";

const INTERPOLATED = 2;
const TRAIL_STRIDE = Math.ceil(TRAIL_FRAMES / 30);
const RING_STEP = 3;
const LABEL_HEIGHT = 15;
const LONGEST_LABEL = 24;
const LINE_COLOUR = "#ffd23f";

const query = new URLSearchParams(location.search);
/** The ends of the counting line whose crossing the page was opened at: x1, y1, x2, y2. */
const countingLine = query.get("line")?.split(",").map(Number);

const isSelected = (id) => state.selection.includes(id);
const strength = (id) => (!state.selection.length || isSelected(id) ? 1 : 0.45);

export function drawOverlay(context, { scale, left, top, width, height }) {
  const onStage = (box) => [left + box[0] * scale, top + box[1] * scale, box[2] * scale, box[3] * scale];
  const drafted = (row) => (state.draft && isSelected(row.id) ? state.draft : row.box);
  const rows = boxesAt(state.frame).map((row) => ({ ...row, box: onStage(drafted(row)) }));
  context.clearRect(0, 0, width, height);
  context.lineJoin = context.lineCap = "round";
  context.font = "600 11px Inter, system-ui, sans-serif";
  context.textBaseline = "middle";

  const line = state.mark?.line ?? countingLine;
  if (line?.length === 4) drawCountingLine(context, line, onStage);
  if (state.mark?.box) drawMark(context, onStage(state.mark.box));
  for (const [, id, ...box] of truthAt(state.frame)) drawTruth(context, id, onStage(box));
  if (state.showTrails) drawTrails(context, onStage);
  if (state.showBoxes) {
    const groups = groupBy(rows, (row) => row.group);
    for (const row of rows) drawBox(context, row);
    for (const row of rows) drawBody(context, row, onStage);
    for (const [group, members] of groups) {
      if (group) drawGroup(context, members);
      else for (const { id, box } of members) drawLabel(context, id, box[0] - 1, box[1]);
    }
  }
  const handled = state.draft ? onStage(state.draft) : rows.find((row) => isSelected(row.id))?.box;
  if (state.drawing && handled) drawHandles(context, handled);
}

function stroke(context, id, lineWidth, alpha = 1) {
  Object.assign(context, { strokeStyle: colourOf(id), lineWidth, globalAlpha: alpha * strength(id) });
  context.stroke();
  if (!isTwin(id)) return;
  context.setLineDash([2, 6]);
  context.strokeStyle = "#000";
  context.stroke();
  context.setLineDash([]);
}

function drawMark(context, box) {
  Object.assign(context, { strokeStyle: "#000", lineWidth: 4, globalAlpha: 1 }).strokeRect(...box);
  Object.assign(context, { strokeStyle: LINE_COLOUR, lineWidth: 2 }).strokeRect(...box);
}

function drawCountingLine(context, line, onStage) {
  const [from, to] = [0, 2].map((at) => onStage([...line.slice(at, at + 2), 0, 0]).slice(0, 2));
  const name = [(query.get("name") ?? "").slice(0, LONGEST_LABEL), (from[0] + to[0]) / 2 + 6, (from[1] + to[1]) / 2];
  context.beginPath();
  context.moveTo(...from);
  context.lineTo(...to);
  Object.assign(context, { strokeStyle: "#000", fillStyle: LINE_COLOUR, lineWidth: 4, globalAlpha: 1 });
  context.stroke();
  context.strokeText(...name);
  Object.assign(context, { strokeStyle: LINE_COLOUR, lineWidth: 2 }).stroke();
  context.fillText(...name);
}

/** White dashes on black, which no track has, with the label's number below. */
function drawTruth(context, id, box) {
  const name = [`truth ${id}`, box[0], box[1] + box[3] + LABEL_HEIGHT / 2 + 1];
  Object.assign(context, { strokeStyle: "#000", fillStyle: "#fff", lineWidth: 3, globalAlpha: 1 });
  context.strokeRect(...box);
  context.strokeText(...name);
  context.fillText(...name);
  context.setLineDash([5, 4]);
  Object.assign(context, { strokeStyle: "#fff", lineWidth: 1.5 }).strokeRect(...box);
  context.setLineDash([]);
}

function drawTrails(context, onStage) {
  const trails = new Map(boxesAt(state.frame).map(({ id }) => [id, []]));
  // Earlier frames are multiples of the stride, so that a trail stays still as it grows.
  const before = (frame) => Math.ceil(frame / TRAIL_STRIDE - 1) * TRAIL_STRIDE;
  for (let frame = state.frame; frame > state.frame - TRAIL_FRAMES; frame = before(frame)) {
    for (const { id, box } of boxesAt(frame)) trails.get(id)?.push(onStage(box));
  }
  for (const [id, boxes] of trails) {
    context.beginPath();
    for (const [left, top, width, height] of boxes) context.lineTo(left + width / 2, top + height / 2);
    stroke(context, id, isSelected(id) ? 2.5 : 1.75, 0.8);
  }
}

function drawBox(context, { id, box, group, state: known }) {
  context.beginPath();
  context.roundRect(...box, 2);
  if (known === INTERPOLATED) context.setLineDash([3, 5]);
  stroke(context, id, (group ? 1 : 1.75) + (isSelected(id) ? 0.75 : 0));
  context.setLineDash([]);
}

/** A dot on the body's centre, and an arrow from it to the nose. */
function drawBody(context, { id, box, body: [x, y, heading, length] = [] }, onStage) {
  if (x == null) return;
  const [left, top, long] = onStage([x, y, length ?? 0, 0]);
  const half = (long || Math.max(box[2], box[3])) / 2;
  const towards = (turn, by) => [Math.cos, Math.sin].map((along) => by * along(((heading + turn) * Math.PI) / 180));
  context.beginPath();
  context.arc(left, top, 1.5, 0, 2 * Math.PI);
  if (heading != null) {
    const [noseX, noseY] = towards(0, half).map((by, axis) => by + [left, top][axis]);
    context.moveTo(left, top);
    context.lineTo(noseX, noseY);
    for (const [dx, dy] of [150, -150].map((turn) => towards(turn, Math.min(7, half / 2)))) {
      context.moveTo(noseX, noseY);
      context.lineTo(noseX + dx, noseY + dy);
    }
  }
  stroke(context, id, 1.75);
}

/** One outline per member, nested around them all, with their labels in a row on top. */
function drawGroup(context, members) {
  const [left, top, width, height] = hull(members.map((member) => member.box));
  const outermost = RING_STEP * members.length;
  let labelLeft = left - outermost - 1;
  members.forEach(({ id }, ring) => {
    const grown = outermost - RING_STEP * ring;
    context.beginPath();
    context.roundRect(left - grown, top - grown, width + 2 * grown, height + 2 * grown, grown + 1);
    stroke(context, id, 1.5);
  });
  for (const { id } of members) labelLeft += drawLabel(context, id, labelLeft, top - outermost) + 1;
}

/** Returns its width. */
function drawLabel(context, id, left, bottom) {
  const text = `${labelOf(id)} ${classOf(id)}`.trim().slice(0, LONGEST_LABEL);
  const width = context.measureText(text).width + 8;
  const top = bottom > 0 ? Math.max(bottom - LABEL_HEIGHT - 1, 0) : bottom;
  Object.assign(context, { fillStyle: colourOf(id), globalAlpha: strength(id) });
  context.beginPath();
  context.roundRect(left, top, width, LABEL_HEIGHT, 3);
  context.fill();
  context.fillStyle = inkOn(colourOf(id));
  context.fillText(text, left + 4, top + LABEL_HEIGHT / 2 + 0.5);
  return width;
}

function inkOn(colour) {
  const [red, green, blue] = colour.match(/\w\w/g).map((hex) => Number.parseInt(hex, 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue > 100 ? "#000" : "#fff";
}

function drawHandles(context, [left, top, width, height]) {
  Object.assign(context, { strokeStyle: "#000", fillStyle: "#fff", lineWidth: 1, globalAlpha: 1 });
  context.beginPath();
  for (const x of [left, left + width]) {
    for (const y of [top, top + height]) context.rect(x - 3.5, y - 3.5, 7, 7);
  }
  context.fill();
  context.stroke();
  context.strokeStyle = "#fff";
  context.strokeRect(left, top, width, height);
}
