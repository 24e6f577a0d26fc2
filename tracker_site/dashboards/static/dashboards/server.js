// Talking to the site.

import { toast } from "../site/toast.js";

export const RETRY_MS = 4000;

class Refusal extends Error {}

/** A refusal that may pass: the network is down, or the server is restarting. */
export class Outage extends Refusal {}

async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Outage("The server cannot be reached.");
  });
  if (response.redirected) throw new Refusal("You can no longer see this run. Reload the page.");
  const body = await response.json().catch(() => null);
  if (response.ok && body) return body;
  const Kind = response.status > 500 ? Outage : Refusal;
  throw new Kind(body?.detail ?? `The server answered ${response.status}.`);
}

export function get(url, query) {
  return request(query ? `${url}?${new URLSearchParams(query)}` : url);
}

export function post(url, body = {}) {
  const token = document.querySelector("meta[name=csrf-token]").content;
  const headers = { "Content-Type": "application/json", "X-CSRFToken": token };
  return request(url, { method: "POST", headers, body: JSON.stringify(body) });
}

/** Waits until the server answers. Resolves to whether it was away. */
export async function outlastOutage(url) {
  for (let wasAway = false; ; wasAway = true) {
    const response = await fetch(url, { method: "HEAD", cache: "no-store" }).catch(() => null);
    if (response?.status <= 500) return wasAway;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

/** Tells the user why a request failed. Any other error is a bug, and is thrown on. */
export function report(error) {
  if (!(error instanceof Refusal)) throw error;
  toast(error.message, "error");
}

/**
 * Wraps `load` and `show` so that one load runs at a time. Asking again meanwhile drops its answer,
 * which is out of date, and loads once more. After an outage it tries again by itself.
 */
export function latest(load, show, fail = report) {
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
