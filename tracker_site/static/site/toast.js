// A short message at the foot of the window, which screen readers announce.

let timer;

/** The tone is "info", "success", "warning" or "error". A new message replaces the last. */
export function toast(text, tone = "info") {
  const notice = document.createElement("div");
  notice.className = `notice ${tone}`;
  notice.textContent = text;
  document.querySelector(".toasts").replaceChildren(notice);
  clearTimeout(timer);
  timer = setTimeout(() => notice.remove(), tone === "error" ? 9000 : 3500);
}
