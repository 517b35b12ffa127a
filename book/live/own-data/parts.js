// Small parts of the page, none of which takes markup.

import { element, figureWidth, showSvg } from "../dom.js";
import { showReadings } from "../readings.js";

/** @typedef {import("./types.js").Answer} Answer */

/**
 * @param {string} words
 * @param {() => void} act
 */
export function button(words, act) {
  const made = element("button", { type: "button" }, words);
  made.addEventListener("click", act);
  return made;
}

/**
 * A control under its name.
 * @param {string} words
 * @param {HTMLElement} control
 */
export function labelled(words, control) {
  control.ariaLabel = words;
  return element("label", { class: "own-field" }, element("span", {}, words), control);
}

/**
 * The library puts names between backticks.
 * @param {string} text
 */
export function sentence(text) {
  const whole = /[.?]$/.test(text.trimEnd()) ? text : `${text}.`;
  return whole.split("`").map((piece, at) => (at % 2 === 1 ? element("code", {}, piece) : piece));
}

/**
 * @param {string} name
 * @param {string[][]} rows The headings come first.
 */
export function table(name, [headings, ...rows]) {
  const head = element("tr", {}, ...headings.map((words) => element("th", { scope: "col" }, words)));
  const body = rows.map((row) => element("tr", {}, ...row.map((cell) => element("td", {}, cell))));
  const whole = element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
  return element("div", { class: "own-table", role: "region", "aria-label": name, tabindex: "0" }, whole);
}

/**
 * Hands the reader a file that was made here.
 * @param {string} name
 * @param {string} type
 * @param {string} text
 */
export function save(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  // The browser may ask where to put it before it reads it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A step's figure, with readings under the pointer. */
export class Picture {
  /** @type {Answer["pictures"]} */
  #widths = {};

  /** @param {string} alt */
  constructor(alt) {
    this.image = element("img", { alt, hidden: "" });
    showReadings(this.image, () => JSON.parse(this.#widths[figureWidth()]?.readings ?? "[]"));
  }

  /** @param {Answer["pictures"]} widths Without them, it shows the same figure at the present width. */
  async show(widths = this.#widths) {
    this.#widths = widths;
    const picture = widths[figureWidth()];
    if (picture) await showSvg(this.image, picture.svg);
    this.image.hidden = this.#widths[figureWidth()] === undefined;
  }
}
