// Sending edits, and keeping up with those of other people.

import { get, post, report } from "../site/requests.js";
import { toast } from "../site/toast.js";
import { byId, onClick } from "./dom.js";
import { follow, on, run, set, state } from "./state.js";

/** Requests to the log go one at a time, so that each knows the outcome of the last. */
let turn = Promise.resolve();

function inTurn(work) {
  const result = turn.then(work);
  turn = result.catch(() => {});
  return result;
}

/** Whether the log had moved on. */
async function catchUp() {
  const log = await get(run.urls.state).catch(() => null);
  const isNews = log?.position > state.position;
  if (isNews) set(log);
  return isNews;
}

/** Resolves to the ids that changed, or to null if the site refused. `body` is read when its turn comes. */
function send(url, body) {
  return inTurn(async () => {
    try {
      const { summary, tracks, log } = await post(url, body());
      set({ ...log, ownEdits: state.ownEdits + 1 });
      toast(`${summary}.`, "success");
      return tracks;
    } catch (error) {
      report(error);
      await catchUp();
      return null;
    }
  });
}

/** `about` may name the `doubt` that the edit settles, and the log position that was `seen` in deciding on it. */
export function makeEdit(edit, about = {}) {
  return send(run.urls.edit, () => ({ edit, seen: state.position, ...about }));
}

/** Gives the selected track this box in the frame on show; with none selected, starts a track. */
export async function placeBox(box) {
  const [track] = state.selection;
  const changed = await makeEdit({
    kind: "place",
    track,
    frame: state.frame,
    box: box.map((n) => +n.toFixed(2)),
  });
  set({ draft: null, selection: changed ?? state.selection });
}

export const undo = (edit) => send(run.urls.undo, () => ({ edit }));

onClick("undo", undo);
onClick("redo", () => send(run.urls.redo, () => ({})));

if (byId("undo")) {
  follow("canUndo canRedo", () => {
    byId("undo").disabled = !state.canUndo;
    byId("redo").disabled = !state.canRedo;
  });
}

// For the parts of the page that htmx loads.
on("position", () => document.body.dispatchEvent(new Event("logged")));
on("revision", () => document.body.dispatchEvent(new Event("edited")));

document.body.addEventListener("pulse", async ({ detail: { position } }) => {
  if (position > state.position && (await inTurn(catchUp)))
    toast("This run was edited elsewhere. You now see those edits.");
});
