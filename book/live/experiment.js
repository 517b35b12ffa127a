// A live figure: its controls, and the chapter's own function that redraws it.

import { element, figureWidth, narrow, showSvg } from "./dom.js";
import { choice, slider, toggle } from "./fields.js";
import { line, point } from "./handles.js";
import { showReadings } from "./readings.js";
import { Runner, Stopped } from "./runner.js";

/** @typedef {import("./fields.js").Control} Control */
/** @typedef {{controls: Control[], said: string[], rounds: number, svg?: string, readings?: string}} Answer */

const WIDGETS = { slider, choice, switch: toggle, point, line };
/** Quicker rounds than this could not be followed. */
const ROUND_MILLISECONDS = 60;

/**
 * The controls appear at once. The module is loaded when the reader comes near.
 * @param {HTMLElement} figure
 * @param {HTMLImageElement} still
 */
export function addExperiment(figure, still) {
  const experiment = new Experiment(figure, still);
  const watcher = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    watcher.disconnect();
    narrow.addEventListener("change", () => experiment.redraw());
    experiment.redraw();
  }, { rootMargin: "200px" });
  watcher.observe(figure);
}

class Experiment {
  /** @type {Record<string, string[]>} */
  settings = {};
  /** @type {Map<string, import("./fields.js").Widget>} */
  widgets = new Map();
  /** Counts the changes, so that a drawing knows when it is out of date. */
  changes = 0;
  isWorking = false;
  isStopped = false;

  /**
   * @param {HTMLElement} figure
   * @param {HTMLImageElement} still
   */
  constructor(figure, still) {
    this.figure = figure;
    this.runner = new Runner(figure.dataset.module ?? "");
    /** @type {Answer} */
    this.answer = JSON.parse(figure.dataset.controls ?? "");
    this.image = element("img", { alt: still.alt, draggable: "false" });
    this.stage = element("div", { class: "live-stage" }, this.image);
    this.fields = element("div", { class: "live-fields" });
    this.status = element("p", { class: "live-status", role: "status" });
    this.progress = element("progress", { "aria-label": "Work done" });
    const [reset, stop] = ["Reset", "Stop"].map((words) => element("button", { type: "button" }, words));
    this.streaming = element("span", { class: "live-streaming", hidden: "" }, this.progress, stop);
    const buttons = element("div", { class: "live-buttons" }, reset, this.streaming);
    const group = { class: "live-controls", role: "group", "aria-label": "The experiment's controls" };
    figure.querySelector("picture")?.after(this.stage, element("div", group, this.fields, this.status, buttons));

    reset.addEventListener("click", () => {
      this.settings = {};
      this.redraw();
    });
    stop.addEventListener("click", () => {
      this.isStopped = true;
      this.runner.stop();
      reset.focus();
    });
    // mdBook would turn the page on an arrow key.
    figure.addEventListener("keydown", (event) => event.stopPropagation());
    showReadings(this.image, () => JSON.parse(this.answer.readings ?? "[]"));
    this.showControls();
    this.status.textContent = this.answer.said.join(" ");
  }

  /** Draws the latest settings, a round at a time. Changes that come meanwhile are drawn as one. */
  async redraw() {
    this.changes += 1;
    this.isStopped = false;
    if (this.isWorking) return;
    this.isWorking = true;
    this.figure.dataset.state = "working";
    this.status.ariaBusy = "true";
    for (let drawn = 0; drawn !== this.changes; ) {
      drawn = this.changes;
      try {
        await this.drawRounds(drawn);
      } catch (error) {
        if (!(error instanceof Stopped) && error instanceof Error) {
          this.status.textContent = `This cannot be drawn: ${error.message}.`;
        }
      }
    }
    this.isWorking = false;
    this.streaming.hidden = true;
    this.status.ariaBusy = "false";
    this.figure.dataset.state = "ready";
  }

  /** @param {number} change */
  async drawRounds(change) {
    const isCurrent = () => change === this.changes && !this.isStopped;
    for (let round = 1; isCurrent(); round += 1) {
      const start = performance.now();
      const request = JSON.stringify({ settings: this.settings, round, width: figureWidth() });
      /** @type {Answer} */
      const answer = JSON.parse(await this.runner.call("draw", [this.figure.dataset.name, request]));
      await showSvg(this.image, answer.svg ?? "");
      this.answer = answer;
      this.figure.classList.add("is-live");
      this.figure.classList.toggle("is-moved", Object.keys(this.settings).length > 0);
      this.showControls();
      this.status.textContent = answer.said.join(" ");
      if (round === 1) performance.measure(`redraw ${this.figure.id}`, { start });
      if (round >= answer.rounds) return;
      this.streaming.hidden = false;
      this.progress.value = round / answer.rounds;
      while (isCurrent() && performance.now() < start + ROUND_MILLISECONDS) {
        await new Promise((resume) => setTimeout(resume, 5));
      }
    }
  }

  /** A control may come and go with the others' settings. Those that stay keep their elements, and so the focus. */
  showControls() {
    const keyOf = (/** @type {Control} */ control) => `${control.kind} ${control.label}`;
    const keys = this.answer.controls.map(keyOf);
    for (const [key, { root }] of this.widgets) {
      if (keys.includes(key)) continue;
      root.remove();
      this.widgets.delete(key);
    }
    /** @type {HTMLElement | undefined} */
    let lastField;
    for (const control of this.answer.controls) {
      const isField = control.heights === undefined;
      let widget = this.widgets.get(keyOf(control));
      if (widget === undefined) {
        widget = WIDGETS[control.kind](control, (setting) => this.set(control.label, setting));
        this.widgets.set(keyOf(control), widget);
        if (!isField) this.stage.append(widget.root);
        else if (lastField) lastField.after(widget.root);
        else this.fields.prepend(widget.root);
      }
      if (isField) lastField = widget.root;
      widget.show(control, this.settings[control.label]);
    }
  }

  /**
   * @param {string} label
   * @param {string[]} setting
   */
  set(label, setting) {
    const isNew = String(setting) !== String(this.settings[label]);
    this.settings[label] = setting;
    this.showControls();
    if (isNew) this.redraw();
  }
}
