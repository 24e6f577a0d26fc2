// Saves each change to the layout, one request at a time, and remembers the states before it.

import { Outage, pause, post, RETRY_MS } from "../site/requests.js";
import { refresh } from "./figures.js";

const PAUSE_MS = 200;
const [status, refusal, undoButton] = ["saved", "refusal", "undo"].map((id) => document.getElementById(id));

export class Saver {
  #history = [];
  #unsaved = false;
  #sending = false;
  #timer;
  #retry;

  /** A state is `{layout, start, gaps_s}`. */
  constructor(url, revision, state) {
    Object.assign(this, { url, revision, current: JSON.stringify(state), savedStart: state.start });
    addEventListener("beforeunload", (event) => {
      if (!this.isSaved) event.preventDefault();
    });
  }

  /** Changes that follow each other quickly, as from a held arrow key, are saved and undone as one. */
  save(state) {
    const text = JSON.stringify(state);
    if (text === this.current) return;
    if (!this.#timer) this.#history.push(this.current);
    this.#schedule(text);
  }

  get isSaved() {
    return !this.#unsaved && !this.#sending;
  }

  /** Waits for what is on its way. Resolves to whether the site then has all that the page shows. */
  async settle() {
    while (this.#timer || this.#sending) await pause(PAUSE_MS / 4);
    return this.isSaved;
  }

  /** The state before the last change, if there was one. */
  undo() {
    if (!this.#history.length) return null;
    this.#schedule(this.#history.pop());
    return JSON.parse(this.current);
  }

  #schedule(text) {
    this.current = text;
    this.#unsaved = true;
    undoButton.disabled = !this.#history.length;
    status.textContent = "Saving…";
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = null;
      this.#send();
    }, PAUSE_MS);
  }

  async #send() {
    if (this.#sending) return;
    clearTimeout(this.#retry);
    const text = this.current;
    this.#sending = true;
    let failure = "";
    try {
      const { layout, start, gaps_s } = JSON.parse(text);
      const body = { layout, gaps_s, start: start === this.savedStart ? null : start, revision: this.revision };
      this.revision = (await post(this.url, body)).revision;
      this.savedStart = start;
    } catch (error) {
      failure = error.message;
      if (error instanceof Outage) {
        failure += " Keep this page open: it saves when the server is back.";
        this.#retry = setTimeout(() => this.#send(), RETRY_MS);
      }
    }
    this.#sending = false;
    if (this.#timer) return;
    if (text !== this.current) return this.#send();
    this.#unsaved = Boolean(failure);
    refusal.hidden = !failure;
    refusal.textContent = failure;
    if (failure) refusal.scrollIntoView({ block: "nearest" });
    status.textContent = failure ? "Not saved" : "Saved";
    if (!failure) refresh();
  }
}
