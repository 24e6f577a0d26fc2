// What the page knows: the facts of the run, which never change, and the state, which does.

export const run = JSON.parse(document.getElementById("run-facts").textContent);

export const state = {
  frame: 0, // the one on show; 0 until there is one
  hasFilm: run.isPlayable,
  playing: false,
  speed: 1,
  loop: null, // {first, last}
  tracks: null, // id -> {id, name, first, last}
  selection: [], // up to two ids
  boxesLoaded: 0, // rises when more boxes can be drawn
  showBoxes: true,
  showTrails: true,
  following: false,
  view: { zoom: 1, x: run.width / 2, y: run.height / 2 },
  drawing: false,
  draft: null, // the box that is being dragged
  mark: null, // {box, line}: a part of the picture, or a counting line, to look at
  reviewing: false,
  braidSpan: null, // {first, last}
  ownEdits: 0, // how often this page has added to the log
  ...run.log, // position, revision, canUndo, canRedo
};

const listeners = [];

/** Calls the listener whenever any of these keys, separated by spaces, changes. */
export function on(keys, listener) {
  listeners.push({ keys: keys.split(" "), listener });
}

/** Like `on`, and calls it now as well. */
export function follow(keys, listener) {
  on(keys, listener);
  listener();
}

export function set(changes) {
  const changed = Object.keys(changes).filter((key) => state[key] !== changes[key]);
  Object.assign(state, changes);
  for (const { keys, listener } of listeners) {
    if (keys.some((key) => changed.includes(key))) listener();
  }
}

export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}
