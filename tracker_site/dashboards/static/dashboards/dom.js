// Making and finding elements. Text is only ever added as text.

export const byId = (id) => document.getElementById(id);

/** An element with these attributes; `onclick` and its like become listeners. */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false) element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

/** Listens for clicks on the element with this id, unless the visitor's role leaves it off the page. */
export function onClick(id, listener) {
  byId(id)?.addEventListener("click", () => listener());
}

/** Replaces an element's children, and gives the focus back to the child with the same `data-key`. */
export function refill(element, children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  element.replaceChildren(...children);
  if (key) element.querySelector(`[data-key="${key}"]`)?.focus();
}
