// Keeps each of a run's open pages true. The body gets the event "pulse" every few seconds, and "edited" when
// the tracks have changed. Once the visitor may no longer see what the page shows, it says so and stops.

import { get, hangUp, Outage, pause } from "../site/requests.js";
import { byId } from "./dom.js";

const PULSE_MS = 4000;
const ended = byId("ended");

function stop(cause) {
  hangUp();
  document.body.dispatchEvent(new Event("hung-up"));
  for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
  const notice = ended.content.cloneNode(true);
  notice.querySelector(`[data-cause=${cause}]`).hidden = false;
  const main = byId("main");
  main.hidden = true;
  main.before(notice);
}

async function keepUp() {
  for (let known = null; ; await pause(PULSE_MS)) {
    if (document.hidden) continue;
    const news = await get(ended.dataset.pulse).catch((error) => error);
    if (news instanceof Outage || news.status >= 500) continue;
    if (news instanceof Error) return stop(news.status === 401 ? "visitor" : "user");
    known ??= news;
    if (news.abilities !== known.abilities) return stop("abilities");
    document.body.dispatchEvent(new CustomEvent("pulse", { detail: news }));
    // The Watch tab follows the log itself.
    if (news.revision !== known.revision && !byId("watch")) document.body.dispatchEvent(new Event("edited"));
    known = news;
  }
}

keepUp();
