// Runs the module's steps in a worker, under a bar that shows progress and can stop them.

import { element } from "../dom.js";
import { Runner, Stopped } from "../runner.js";
import { button } from "./parts.js";

/** The chapter's name, which its module has too. */
export const MODULE = "forecast-your-own-data";

export class Work {
  #runner;
  /** Counts the calls, so that one that was replaced leaves the bar to its successor. */
  #calls = 0;
  #words = element("span", { role: "status" });
  #progress = element("progress", { "aria-label": "Work done" });

  /**
   * @param {Runner} runner
   * @param {string} stop The words on its button.
   */
  constructor(runner = new Runner(MODULE), stop = "Stop") {
    this.#runner = runner;
    const halt = button(stop, () => this.stop());
    this.root = element("div", { class: "own-work", hidden: "" }, this.#words, this.#progress, halt);
  }

  /**
   * @param {string} step
   * @param {string} doing What the bar says.
   * @param {import("./types.js").Source} source
   * @param {object} settings The rest of the request.
   * @returns {Promise<import("./types.js").Answer>}
   */
  async run(step, doing, { name, isZoo, bytes }, settings) {
    const call = (this.#calls += 1);
    this.#words.textContent = `${doing}…`;
    this.#progress.removeAttribute("value");
    this.root.hidden = false;
    try {
      const request = JSON.stringify({ name, is_zoo: isZoo, ...settings });
      const answer = await this.#runner.call("run", [step, request, bytes], (done, all) => {
        // A job counts series, so with one it cannot say how far it is.
        if (all > 1) this.#progress.value = done / all;
      });
      return JSON.parse(answer);
    } finally {
      if (call === this.#calls) this.root.hidden = true;
    }
  }

  /** Ends the step that is running, if there is one. */
  stop() {
    this.#runner.stop();
  }
}

/**
 * Why a step gave no answer at all.
 * @param {unknown} error
 */
export function mishap(error) {
  if (error instanceof Stopped) return "Stopped.";
  return `This could not be done: ${error instanceof Error ? error.message : error}`;
}
