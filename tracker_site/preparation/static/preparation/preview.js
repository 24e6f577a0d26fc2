// The picture, and what the detector finds in it. One request is under way at a time, for the latest wish.

import { latest, Outage, post, Refusal } from "../site/requests.js";
import { EXAMPLE_COLOUR, loaded, outline } from "./marks.js";

const POLL_MS = 400;

const find = (selector) => document.querySelector(selector);

export class Preview {
  #number = 1;
  #survey = "";
  #retry = false;
  #found = null;
  #poll;

  /** `examples()` gives the user's own boxes in the frame on show, and `onWays(ways)` gets the trial's finalists. */
  constructor(form, facts, { examples, onWays }) {
    Object.assign(this, { form, facts, examples, onWays, base: new URL(form.dataset.detect, location) });
    this.canvas = find("#found");
    this.refresh = latest(() => this.#ask(), (answer) => this.#show(answer), (error) => this.#refused(error));
    this.showFrame = latest(() => this.#loadFrame());
    new ResizeObserver(() => this.paint()).observe(this.canvas);
    find("#failure button").addEventListener("click", () => {
      this.#retry = true;
      this.refresh();
    });
    for (const button of form.querySelectorAll("[data-view]")) {
      button.addEventListener("click", () => this.#view(button.dataset.view));
    }
  }

  frameUrl(number) {
    return new URL(`frames/${number}.jpg`, this.base);
  }

  goTo(number) {
    this.#number = number;
    this.#found = null;
    this.paint();
    this.#view("frame");
    this.showFrame();
    this.refresh();
  }

  #view(name) {
    for (const button of this.form.querySelectorAll("[data-view]")) button.ariaPressed = button.dataset.view === name;
    find("#background").hidden = name !== "background" || !find("#background").src;
    this.canvas.hidden = find("#frame").hidden = name !== "frame";
  }

  async #loadFrame() {
    const image = find("#frame");
    image.src = this.frameUrl(this.#number);
    await image.decode().catch(() => {}); // the detector's answer says what is wrong with the frame
  }

  #show(answer) {
    if (answer.status === "done") return this.#succeed(answer);
    if (answer.status !== "queued" && answer.status !== "running") return this.#fail(answer.error, answer.status !== "refused");
    this.#wait(answer);
    clearTimeout(this.#poll);
    this.#poll = setTimeout(this.refresh, POLL_MS);
  }

  #refused(error) {
    if (!(error instanceof Refusal)) throw error;
    this.#fail(error.message, !(error instanceof Outage));
  }

  async #ask() {
    this.canvas.classList.add("stale");
    const body = new URLSearchParams(new FormData(this.form));
    for (const pair of Object.entries({ frame: this.#number, replaces: this.#survey, retry: this.#retry })) body.set(...pair);
    this.#retry = false;
    const answer = await post(this.base, body);
    this.#survey = answer.survey ?? this.#survey;
    return { ...answer, mask: answer.mask && (await loaded(answer.mask)) };
  }

  #wait({ status, progress, has_worker: hasWorker }) {
    const spinner = Object.assign(document.createElement("span"), { className: "spinner" });
    const words = status === "running" ? `Learning the background: ${Math.round(100 * progress)}%` : "Waiting for a worker";
    find("#finding").replaceChildren(spinner, words);
    find("#failure").hidden = true;
    this.#warn(hasWorker ? [] : ["No worker is running, so there is no preview. Start one with: unbraid worker"]);
  }

  #fail(cause, canRetry = true) {
    this.#found = null;
    this.paint();
    this.#warn([]);
    find("#finding").textContent = "";
    find("#failure").hidden = find(".form-refusal")?.textContent === cause;
    find("#failure span").textContent = cause || "The preview was stopped.";
    find("#failure button").hidden = !canRetry;
  }

  #succeed({ survey, boxes, mask, estimates, ways, grid, warnings }) {
    this.#found = { boxes, mask };
    this.paint();
    this.#warn(warnings);
    this.#showEstimates(estimates);
    this.onWays(ways);
    find("#grid").hidden = !grid.length;
    find("#grid :last-child").textContent = `${grid.join(" × ")} arenas, each tracked apart`;
    this.canvas.classList.remove("stale");
    find("#failure").hidden = true;
    find("#finding").textContent = `${boxes.length || "Nothing"} found in this frame`;
    const background = new URL(`backgrounds/${survey}.jpg`, this.base).href;
    if (find("#background").src !== background) find("#background").src = background;
    this.#view(find("#frame").hidden ? "background" : "frame");
  }

  #showEstimates(estimates) {
    for (const [name, value] of Object.entries(estimates)) {
      const field = this.form.elements[`detector.${name}`];
      field.placeholder = field.value ? "automatic" : `automatic: ${Number(value.toPrecision(3))}`;
    }
  }

  #warn(warnings) {
    const notice = (textContent) => Object.assign(document.createElement("p"), { className: "notice warning", textContent });
    find("#warnings").replaceChildren(...warnings.map(notice));
    find("#warnings").hidden = !warnings.length;
  }

  paint() {
    const { canvas } = this;
    const frame = canvas.parentElement;
    [canvas.width, canvas.height] = [frame.clientWidth * devicePixelRatio, frame.clientHeight * devicePixelRatio];
    const [pen, scale] = [canvas.getContext("2d"), canvas.width / this.facts.width];
    if (this.#found?.mask) pen.drawImage(this.#found.mask, 0, 0, canvas.width, canvas.height);
    outline(pen, this.#found?.boxes ?? [], scale, devicePixelRatio);
    outline(pen, this.examples(), scale, devicePixelRatio, EXAMPLE_COLOUR);
  }
}
