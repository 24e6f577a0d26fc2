// The drop zone. Files wait in a list until a button is pressed, go up one by one, and then the form is
// sent with the ids of their videos in place of the files.

import { uploadVideo } from "../footage/upload.js";

const form = document.querySelector("#upload");
const [zone, panel, list, note, controls, labels, joined] = [
  ".dropzone", "#chosen", ".files", "#upload-note", "fieldset", "#labels", "#joined",
].map((selector) => form.querySelector(selector));
const picker = zone.querySelector("input");
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

let rows = [];

class Row {
  video = null;
  hasFailed = false;
  stop = new AbortController();

  constructor(file) {
    this.file = file;
    this.element = form.querySelector("#file-row").content.firstElementChild.cloneNode(true);
    this.element.querySelector("[data-part=name]").textContent = file.name;
    this.element.querySelector("button").addEventListener("click", () => this.remove());
    this.say(readableSize(file.size));
  }

  say(words, share) {
    this.element.querySelector("[data-part=state]").textContent = words;
    Object.assign(this.element.querySelector("progress"), { hidden: share === undefined, value: share ?? 0 });
  }

  fail({ message }) {
    this.hasFailed = true;
    this.say("");
    Object.assign(this.element.querySelector(".notice"), { hidden: false, textContent: message });
  }

  remove() {
    this.stop.abort();
    rows = rows.filter((row) => row !== this);
    show();
    picker.focus();
  }
}

function readableSize(bytes) {
  const power = Math.min(4, Math.floor(Math.log2(bytes || 1) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${["bytes", "KB", "MB", "GB", "TB"][power]}`;
}

const usable = () => rows.filter((row) => !row.hasFailed);
const waiting = () => usable().filter((row) => !row.video);
const isJoined = () => !joined.hidden && joined.control.checked;

function add(files) {
  const isSame = (a, b) => a.name === b.name && a.size === b.size && a.lastModified === b.lastModified;
  const fresh = [...files].filter((file) => !usable().some((row) => isSame(row.file, file)));
  rows = [...usable(), ...fresh.sort((a, b) => byName(a.name, b.name)).map((file) => new Row(file))];
  note.hidden = true;
  show();
}

function show() {
  list.replaceChildren(...rows.map((row) => row.element));
  panel.hidden = !rows.length;
  controls.hidden = !usable().length;
  joined.hidden = waiting().length < 2;
  labels.hidden = usable().length > 1 && !isJoined();
}

async function send(parts) {
  const onProgress = (share, state) => {
    const words = { waiting: "Waiting for the server…", checking: "Reading it…" }[state];
    for (const row of parts) row.say(words ?? `${Math.floor(100 * share)}%`, share);
  };
  parts[0].element.scrollIntoView({ block: "nearest" });
  try {
    const signal = AbortSignal.any(parts.map((row) => row.stop.signal));
    const video = await uploadVideo(parts.map((row) => row.file), { team: form.dataset.team, onProgress, signal });
    for (const row of parts) Object.assign(row, { video }).say("Uploaded");
    return true;
  } catch (error) {
    if (error.name !== "AbortError") for (const row of parts) row.fail(error);
    return error.name === "AbortError" && parts.length === 1;
  }
}

async function sendAll() {
  const together = isJoined();
  let allWent = true;
  while (waiting().length && (allWent || !together)) {
    allWent = (await send(together ? waiting() : waiting().slice(0, 1))) && allWent;
  }
  return allWent;
}

function goOn(action) {
  const field = (name, value) => Object.assign(document.createElement("input"), { type: "hidden", name, value });
  if (labels.hidden) for (const input of labels.querySelectorAll("input")) input.value = "";
  for (const earlier of form.querySelectorAll("input[name=video], input[name=action]")) earlier.remove();
  form.append(field("action", action), ...usable().map((row) => field("video", row.video.id)));
  form.submit();
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const button = event.submitter;
  note.hidden = controls.disabled = true;
  const allWent = await sendAll();
  controls.disabled = false;
  if (allWent && usable().length) return goOn(button.value);
  show();
  note.textContent = `Not every file could be used. Press “${button.textContent}” again to go on with the others.`;
  note.hidden = !usable().length;
  button.focus();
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
