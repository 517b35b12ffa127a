// A part of the page that shows one step's answer, or why there is none.

import { element, narrow } from "../dom.js";
import { Picture, sentence, table } from "./parts.js";

/** @typedef {import("./types.js").Answer} Answer */
/** @typedef {import("./types.js").Said} Said */

export class Section {
  #message = element("div", { role: "alert" });
  #summary = element("div", { role: "status" });
  #details = element("div");
  #picture;
  #buttons;

  /**
   * @param {string} step
   * @param {string} title
   * @param {string} alt Describes its figure.
   * @param {(said: Said, withColumns: boolean) => HTMLElement[]} buttons Makes those that follow a message's advice.
   */
  constructor(step, title, alt, buttons) {
    this.step = step;
    this.title = title;
    this.#buttons = buttons;
    this.#picture = new Picture(alt);
    this.heading = element("h2", {}, title);
    const result = element("div", { class: "own-result" }, this.#summary, this.#picture.image, this.#details);
    const attributes = { id: `own-${step}`, "aria-label": title, tabindex: "-1", hidden: "" };
    this.root = element("section", attributes, this.heading, this.#message, result);
    narrow.addEventListener("change", () => this.#picture.show());
  }

  /** The old result stays, dimmed, so that the page does not jump. */
  wait() {
    this.root.ariaBusy = "true";
    this.#message.replaceChildren();
  }

  /** Takes it off the page. */
  hide() {
    this.#clear();
    this.root.hidden = true;
  }

  /**
   * Shows a message in place of a result.
   * @param {string} text
   * @param {HTMLElement[]} buttons
   */
  fail(text, buttons = []) {
    this.#clear();
    const actions = buttons.length > 0 ? [element("div", { class: "own-buttons" }, ...buttons)] : [];
    this.#message.append(element("div", { class: "own-problem" }, element("p", {}, ...sentence(text)), ...actions));
  }

  /** @param {Answer} answer */
  async show({ summary, pictures, table: rows, fitted, findings, notes }) {
    this.root.hidden = false;
    this.root.ariaBusy = "false";
    this.#message.replaceChildren();
    this.#summary.replaceChildren(element("p", {}, ...sentence(summary)));
    this.#details.replaceChildren();
    if (rows.length > 0) this.#details.append(table(`${this.title}, as a table`, rows));
    if (fitted) this.#details.append(element("p", { class: "own-small" }, `Fitted: ${fitted}.`));
    if (notes.length > 0) this.#details.append(this.#list(notes));
    if (findings.length > 0) this.#details.append(element("h3", {}, "What auto found"), this.#list(findings));
    await this.#picture.show(pictures);
  }

  /** @param {Said[]} notes */
  #list(notes) {
    const item = (/** @type {Said} */ note) => element("li", {}, ...sentence(note.text), " ", ...this.#buttons(note, false));
    return element("ul", { class: "own-notes" }, ...notes.map(item));
  }

  #clear() {
    this.root.hidden = false;
    this.root.ariaBusy = "false";
    for (const part of [this.#message, this.#summary, this.#details]) part.replaceChildren();
    this.#picture.show({});
  }
}
