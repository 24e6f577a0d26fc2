// Says so where a browser lacks what the pages rely on. docs/review.md names the oldest that work.

function sendsItsButton() {
  const form = document.createElement("form");
  const button = form.appendChild(Object.assign(document.createElement("button"), { name: "action" }));
  return new FormData(form, button).has("action");
}

const isRecent =
  sendsItsButton() && CSS.supports("selector(:has(a))") && "requestVideoFrameCallback" in HTMLVideoElement.prototype;

if (!isRecent) {
  const textContent = "This browser is too old for these pages. They need Chrome or Edge 112, Firefox 132 or Safari 16.4.";
  document.querySelector("main").prepend(Object.assign(document.createElement("p"), { className: "notice error", textContent }));
}
