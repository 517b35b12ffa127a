// Making elements. Text never passes through markup, so a name from a file stays text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * Shows an SVG in an image, where no script in it could run. The old picture stays until the new one is ready.
 * @param {HTMLImageElement} image
 * @param {string} svg
 */
export async function showSvg(image, svg) {
  const old = image.src;
  image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  // It fails only if a newer picture has taken its place.
  await image.decode().catch(() => {});
  URL.revokeObjectURL(old);
}

/** Whether figures are laid out for a phone. The engine's `<picture>` asks the same. */
export const narrow = matchMedia("(max-width: 540px)");

/** The width at which the library should lay out a figure. */
export function figureWidth() {
  return narrow.matches ? 350 : 720;
}

/**
 * Where the pointer is, as shares of an element's width and height.
 * @param {Element} box
 * @param {MouseEvent} event
 * @returns {[number, number]}
 */
export function shareOf(box, event) {
  const { left, top, width, height } = box.getBoundingClientRect();
  return [(event.clientX - left) / width, (event.clientY - top) / height];
}

/**
 * The index of the place that is nearest to one.
 * @param {number[]} places
 * @param {number} place
 */
export function nearest(places, place) {
  const distance = (/** @type {number} */ at) => Math.abs(places[at] - place);
  return places.reduce((best, _, at) => (distance(at) < distance(best) ? at : best), 0);
}
