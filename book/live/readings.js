// Shows the time and the values under the pointer or the finger. The library has worked them out.

import { element, nearest, shareOf } from "./dom.js";

/**
 * A panel's edges, the names of its lines, and for each time its place, its words and its values.
 * @typedef {{box: number[], names: string[], rows: [number, number, string, string[]][]}} Panel
 */

const rule = element("div", { class: "reading-rule" });
const dot = element("div", { class: "reading-dot" });
const label = element("div", { class: "reading-label" });
const reading = element("div", { class: "reading", "aria-hidden": "true" }, rule, dot, label);
/** The event that is being answered. Readings that arrive after a later one are dropped. @type {Event | undefined} */
let latest;

function hide() {
  latest = undefined;
  reading.remove();
}

addEventListener("pointerdown", hide, { capture: true });
addEventListener("resize", hide);

/**
 * The readings of a still figure, which are fetched when they are first wanted.
 * @param {HTMLImageElement} image
 */
export function fetchedReadings(image) {
  /** @type {Map<string, Promise<Panel[]>>} */
  const known = new Map();
  return async () => {
    const address = image.currentSrc.replace(/\.svg$/, ".json");
    if (address && !known.has(address)) {
      known.set(address, fetch(address).then((reply) => reply.json()).catch(() => []));
    }
    return (await known.get(address)) ?? [];
  };
}

/**
 * @param {HTMLImageElement} image
 * @param {() => Panel[] | Promise<Panel[]>} panelsOf
 */
export function showReadings(image, panelsOf) {
  /** @param {PointerEvent} event */
  async function follow(event) {
    latest = event;
    const [x, y] = shareOf(image, event);
    const panels = await panelsOf();
    if (latest !== event) return;
    const panel = panels.find(({ box }) => box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3]);
    if (panel === undefined) hide();
    else show(image, panel, x, y);
  }
  image.classList.add("has-readings");
  image.addEventListener("pointermove", follow);
  image.addEventListener("pointerdown", follow);
  image.addEventListener("pointercancel", hide);
  // A finger hides what it touches, so its reading stays when it lifts.
  image.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
}

/**
 * @param {HTMLImageElement} image
 * @param {Panel} panel
 * @param {number} x
 * @param {number} y
 */
function show(image, { box, names, rows }, x, y) {
  const { left, top, width, height } = image.getBoundingClientRect();
  // Where a pixel holds a dense series' lowest and highest value, the pointer's height chooses.
  const closest = rows[nearest(rows.map((row) => row[0]), x)];
  const crowd = rows.filter((row) => Math.abs(row[0] - closest[0]) * width < 1);
  const [across, down, time, values] = crowd[nearest(crowd.map((row) => row[1]), y)];

  const lines = values.map((value, at) => value && (names[at] ? `${names[at]}: ${value}` : value));
  label.replaceChildren(element("strong", {}, time), ...lines.filter(Boolean).map((line) => element("div", {}, line)));
  document.body.append(reading);
  const [at, ceiling] = [across * width, box[1] * height];
  const beside = across < 0.5 ? at + 10 : at - 10 - label.offsetWidth;
  reading.style.translate = `${left + scrollX}px ${top + scrollY}px`;
  rule.style.cssText = `left: ${at}px; top: ${ceiling}px; height: ${(box[3] - box[1]) * height}px`;
  dot.style.cssText = `left: ${at}px; top: ${down * height}px`;
  // Above the pointer, where a finger does not cover it.
  label.style.top = `${Math.max(0, y * height - label.offsetHeight - 16)}px`;
  label.style.left = `${Math.max(0, Math.min(beside, width - label.offsetWidth))}px`;
}
