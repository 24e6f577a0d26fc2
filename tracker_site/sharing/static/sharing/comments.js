// Ties the comments to the player: a new one takes the frame on show, and a click on an old one goes there.

let shownFrame = new URLSearchParams(location.search).get("frame") ?? 1;

function offerFrame() {
  const field = document.querySelector("#comments [name=frame]");
  // Once someone is writing, the comment stays with the frame that they began at.
  if (field && !field.form.elements.text.value) field.value = shownFrame;
}

document.addEventListener("unbraid:frame", ({ detail }) => {
  shownFrame = detail.frame;
  offerFrame();
});

document.addEventListener("htmx:afterSettle", offerFrame);

document.addEventListener("click", ({ target }) => {
  const frame = Number(target.closest("#comments [data-frame]")?.dataset.frame);
  if (frame) document.dispatchEvent(new CustomEvent("unbraid:seek", { detail: { frame } }));
});
