// Talking to the site. Every script's requests go through here, and so fail in the same words.

import { toast } from "./toast.js";

export const RETRY_MS = 4000;
const OUTAGE_STATUSES = [0, 502, 503, 504];

/** The site did not do what was asked. The message is for the user. */
export class Refusal extends Error {}

/** A refusal that may pass: the network is down, or the server is restarting. */
export class Outage extends Refusal {}

/** The user answered no to a question of the site's. */
export class Declined extends Refusal {}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

let isHungUp = false;

/** From now on the page sends nothing, and what it asks for is never answered. */
export function hangUp() {
  isHungUp = true;
  document.addEventListener("htmx:beforeRequest", (event) => event.preventDefault());
}

export function siteHeaders() {
  const token = document.querySelector("meta[name=csrf-token]").content;
  return { "X-CSRFToken": token, "X-Requested-With": "fetch" };
}

/** The error for an answer with this status and text. No status means that no answer came. */
export function refusalOf(status = 0, text = "") {
  if (OUTAGE_STATUSES.includes(status)) return new Outage("The server cannot be reached.");
  const { detail, isQuestion, choice } = text.startsWith("{") ? JSON.parse(text) : {};
  return Object.assign(new Refusal(detail ?? `The server answered ${status}.`), { status, isQuestion, choice });
}

/** Like `fetch`, but it resolves only to a successful answer, and with that answer's whole body as `content`. */
export async function request(url, { headers, ...options } = {}) {
  if (isHungUp) return new Promise(() => {});
  const lost = () => {
    options.signal?.throwIfAborted();
    throw refusalOf();
  };
  const response = await fetch(url, { ...options, headers: { ...siteHeaders(), ...headers } }).catch(lost);
  const content = await response.blob().catch(lost);
  if (!response.ok) throw refusalOf(response.status, await content.text());
  return { content, headers: response.headers };
}

/** The answer's data if it is JSON, and otherwise its text. */
async function read({ content }) {
  const text = await content.text();
  return content.type.startsWith("application/json") ? JSON.parse(text) : text;
}

export async function get(url, query, options) {
  return read(await request(query ? `${url}?${new URLSearchParams(query)}` : url, options));
}

/** Posts a form's fields, or else JSON. Where the site asks before it replaces something, the user answers. */
export async function post(url, body = {}, options = {}) {
  const isForm = body instanceof FormData || body instanceof URLSearchParams;
  const sent = isForm ? { body } : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  try {
    return await read(await request(url, { method: "POST", ...sent, ...options }));
  } catch (error) {
    if (!error.isQuestion) throw error;
    if (!confirm(error.message)) throw new Declined("Nothing was changed.");
    body.append("agreed", error.message);
    return post(url, body, options);
  }
}

/** Waits until the server answers, with whatever. Resolves to whether it was away. */
export async function outlastOutage(url) {
  for (let wasAway = false; ; wasAway = true) {
    const outcome = await request(url, { method: "HEAD", cache: "no-store" }).catch((error) => error);
    if (!(outcome instanceof Outage)) return wasAway;
    await pause(RETRY_MS);
  }
}

/** Tells the user why a request failed. Any other error is a bug, and is thrown on. */
export function report(error) {
  if (!(error instanceof Refusal)) throw error;
  toast(error.message, error instanceof Declined ? "info" : "error");
}

/**
 * Wraps `load` and `show` so that one load runs at a time. Asking again meanwhile drops its answer,
 * which is out of date, and loads once more. After an outage it tries again by itself.
 */
export function latest(load, show = () => {}, fail = report) {
  let asked = 0;
  let busy = false;
  return async function refresh() {
    asked += 1;
    if (busy) return;
    busy = true;
    try {
      for (let served = 0; served !== asked;) {
        served = asked;
        const answer = await load();
        if (served === asked) await show(answer);
      }
    } catch (error) {
      if (error instanceof Outage) setTimeout(refresh, RETRY_MS);
      fail(error);
    } finally {
      busy = false;
    }
  };
}
