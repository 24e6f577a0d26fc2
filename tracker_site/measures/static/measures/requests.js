// Posting to the site, with a refusal's cause as the error's message.

const TOKEN = document.querySelector("meta[name=csrf-token]").content;

/** A failure that may pass: the network is down, or the server is restarting. */
export class Outage extends Error {}

export async function post(url, body) {
  const options = { method: "POST", headers: { "X-CSRFToken": TOKEN }, body };
  const response = await fetch(url, options).catch(() => null);
  if (!response || response.status > 500) throw new Outage("The server cannot be reached.");
  if (response.redirected) throw new Error("You are signed out. Sign in, in another tab, and try again.");
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.detail ?? `The server answered ${response.status}.`);
  return answer;
}
