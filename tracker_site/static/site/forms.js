// Forms that change something. One press sends a form once, and a refusal is shown in the form, which stays
// just as it was filled in. A form or a button with `data-native` is left to the browser to send.

import { Declined, post, Refusal } from "./requests.js";

const isBusy = (form) => form.ariaBusy === "true";

/** Shows why a form was not taken, unless it says so already; with no cause, takes that notice away. */
export function showRefusal(form, cause) {
  document.querySelector(".form-refusal")?.remove();
  if (!cause) return;
  const said = [...form.querySelectorAll("[role=alert]")].find((each) => each.offsetParent && each.innerText.trim() === cause);
  if (said) return said.scrollIntoView({ block: "center" });
  const notice = document.createElement("p");
  Object.assign(notice, { className: "notice error form-refusal", role: "alert", textContent: cause });
  (form.querySelector("dialog[open] > *") ?? form).prepend(notice);
  notice.scrollIntoView({ block: "nearest" });
}

/** Adds the field that the site asks for, below the refusal. It stays until another file is chosen. */
function showChoice(form, { field, label, answers }) {
  form.elements[field]?.closest(".asked").remove();
  const input = document.createElement(answers.length > 1 ? "select" : "input");
  if (answers.length > 1) input.append(...["", ...answers].map((answer) => new Option(answer)));
  else input.placeholder = `such as ${answers[0]}`;
  const asked = Object.assign(document.createElement("label"), { className: "field asked", textContent: label });
  asked.append(Object.assign(input, { name: field, required: true }));
  (form.querySelector(".form-refusal") ?? form.firstElementChild).after(asked);
  input.focus();
}

document.addEventListener("change", ({ target }) => {
  if (target.type !== "file") return;
  for (const asked of target.form?.querySelectorAll(".asked") ?? []) asked.remove();
});

/** Sends a form's fields, and goes where the site says. */
export async function send(form, fields, button) {
  // Not `form.action`, which is the field of that name if there is one.
  const url = button?.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href;
  form.ariaBusy = "true";
  try {
    const answer = await post(url, fields);
    showRefusal(form, null);
    if (answer.location) location.assign(answer.location);
    else showPage(answer);
  } catch (error) {
    form.ariaBusy = "false";
    if (!(error instanceof Refusal)) throw error;
    showRefusal(form, error instanceof Declined ? null : error.message);
    if (error.choice) showChoice(form, error.choice);
  }
}

/** An answer that is itself a page, such as a new token. Reloading it does not send the form again. */
function showPage(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  [document.title, document.body.className] = [page.title, page.body.className];
  document.querySelector("main").replaceWith(page.querySelector("main"));
  document.querySelector("main").focus();
}

document.addEventListener("submit", (event) => {
  const { target: form, submitter: button } = event;
  if (event.defaultPrevented || (button?.formMethod || form.method) !== "post") return;
  const { confirm: question, native } = { ...form.dataset, ...button?.dataset };
  if (isBusy(form) || (question && !confirm(question))) return event.preventDefault();
  if (native !== undefined) {
    form.ariaBusy = "true";
  } else {
    event.preventDefault();
    send(form, new FormData(form, button), button);
  }
});

// The second click of a double click may land on the next page, on whatever button is there.
document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (event.detail > 1 && button?.type === "submit" && button.form?.method === "post") event.preventDefault();
});

// Back may bring a page back just as it was left.
addEventListener("pageshow", ({ persisted }) => {
  if (persisted) for (const form of document.forms) form.ariaBusy = "false";
});
