// The drop zone. Files wait in a list until a button is pressed, go up one by one, and then the form is
// sent with the ids of their videos in place of the files.

import { uploadVideo } from "../footage/upload.js";
import { send, showRefusal } from "../site/forms.js";
import { post, report } from "../site/requests.js";

const form = document.querySelector("#upload");
const [zone, panel, list, controls, labels, joined] = [
  ".dropzone", "#chosen", ".files", "fieldset", "#labels", "#joined",
].map((selector) => form.querySelector(selector));
const picker = zone.querySelector("input");
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

let rows = [];
/** The rows that are going up, and the means to stop them. */
let sending = null;

class Row {
  video = null;
  refusal = null;

  constructor(file) {
    this.file = file;
    this.element = form.querySelector("#file-row").content.firstElementChild.cloneNode(true);
    this.element.querySelector("[data-part=name]").textContent = file.name;
    this.element.querySelector("button").addEventListener("click", () => this.remove());
    this.reset();
  }

  reset() {
    this.video = null;
    this.say(readableSize(this.file.size));
  }

  say(words, share) {
    this.element.querySelector("[data-part=state]").textContent = words;
    Object.assign(this.element.querySelector("progress"), { hidden: share === undefined, value: share ?? 0 });
  }

  fail({ message }) {
    this.refusal = message.includes(this.file.name) ? message : `${this.file.name}: ${message}`;
    this.say("");
    Object.assign(this.element.querySelector(".notice"), { hidden: false, textContent: message });
  }

  async remove() {
    if (sending?.parts.includes(this)) sending.stop.abort();
    rows = rows.filter((row) => row !== this);
    show();
    picker.focus();
    if (this.video) await takeBack(this.video);
  }
}

/** Deletes an uploaded video of which a file was left out. Its other files, if any, wait again. */
async function takeBack(video) {
  for (const row of rows) if (row.video === video) row.reset();
  show();
  await post(form.dataset.takeBack, new URLSearchParams({ video: video.id })).catch(report);
}

function readableSize(bytes) {
  const power = Math.min(4, Math.floor(Math.log2(bytes || 1) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${["bytes", "KB", "MB", "GB", "TB"][power]}`;
}

const usable = () => rows.filter((row) => !row.refusal);
const waiting = () => usable().filter((row) => !row.video);
const isJoined = () => !joined.hidden && joined.control.checked;

function add(files) {
  const isSame = (a, b) => a.name === b.name && a.size === b.size && a.lastModified === b.lastModified;
  const fresh = [...files].filter((file) => !usable().some((row) => isSame(row.file, file)));
  rows = [...usable(), ...fresh.sort((a, b) => byName(a.name, b.name)).map((file) => new Row(file))];
  showRefusal(form, null);
  show();
}

function show() {
  list.replaceChildren(...rows.map((row) => row.element));
  panel.hidden = !rows.length;
  controls.hidden = !usable().length;
  joined.hidden = waiting().length < 2;
  labels.hidden = usable().length > 1 && !isJoined();
}

async function upload(parts) {
  const onProgress = (share, state) => {
    const words = { waiting: "Waiting for the server…", checking: "Reading it…" }[state];
    for (const row of parts) row.say(words ?? `${Math.floor(100 * share)}%`, share);
  };
  parts[0].element.scrollIntoView({ block: "nearest" });
  sending = { parts, stop: new AbortController() };
  const { signal } = sending.stop;
  try {
    const video = await uploadVideo(parts.map((row) => row.file), { team: form.dataset.team, onProgress, signal });
    for (const row of parts) Object.assign(row, { video }).say("Uploaded");
    if (signal.aborted) await takeBack(video);
  } catch (error) {
    for (const row of parts) signal.aborted ? row.reset() : row.fail(error);
  }
  sending = null;
}

/** The form's fields, with the videos that arrived and the causes for those that did not. */
function fieldsFor(button) {
  const fields = new FormData(form, button);
  if (labels.hidden) for (const { name } of labels.querySelectorAll("input")) fields.delete(name);
  for (const { video, refusal } of rows) video ? fields.append("video", video.id) : fields.append("refused", refusal);
  return fields;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (controls.disabled || form.ariaBusy === "true") return;
  const together = isJoined();
  controls.disabled = true;
  while (waiting().length) await upload(together ? waiting() : waiting().slice(0, 1));
  controls.disabled = false;
  show();
  if (usable().length) await send(form, fieldsFor(event.submitter), event.submitter);
});

picker.addEventListener("change", () => {
  add(picker.files);
  picker.value = "";
});
joined.addEventListener("change", show);

// The whole page takes a drop: a miss would otherwise open the video in place of the page.
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files") || labels.contains(event.target)) return;
  event.preventDefault();
  zone.classList.add("over");
});
document.addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || zone.classList.remove("over"));
document.addEventListener("drop", (event) => {
  zone.classList.remove("over");
  if (labels.contains(event.target)) return;
  event.preventDefault();
  add(event.dataTransfer.files);
});

addEventListener("beforeunload", (event) => controls.disabled && event.preventDefault());
