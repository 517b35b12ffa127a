// The choice of series, model and horizon.

import { element } from "../dom.js";
import { labelled } from "./parts.js";

export class Choices {
  #series = element("select");
  #seriesField = labelled("Series", this.#series);
  #model = element("select");
  #horizon = element("input", { type: "number", min: "1", step: "1", placeholder: "automatic" });

  /**
   * @param {import("./types.js").Menu} menu
   * @param {() => void} changed
   */
  constructor({ models, limits }, changed) {
    const others = models.filter((name) => name !== "auto");
    this.#model.append(...["auto", ...others].map((name) => new Option(name, name)));
    this.#horizon.max = String(limits.horizon);
    const fields = [this.#seriesField, labelled("Model", this.#model), labelled("Steps ahead", this.#horizon)];
    const group = { class: "own-panel own-fields", role: "group", "aria-label": "What to forecast" };
    this.root = element("div", group, ...fields);
    this.root.addEventListener("change", () => this.#horizon.reportValidity() && changed());
  }

  /** These, as a request has them. */
  values() {
    const horizon = this.#horizon.validity.valid ? this.#horizon.valueAsNumber || null : null;
    return { series: this.#series.value, model: this.#model.value, horizon };
  }

  /** The model stays for new data, but its steps may be of another length. */
  reset() {
    this.#series.replaceChildren();
    this.#horizon.value = "";
  }

  /** @param {import("./types.js").Answer} reading */
  show({ series, chosen }) {
    // New options would close a menu that is open.
    if (String([...this.#series.options].map((option) => option.value)) !== String(series)) {
      this.#series.replaceChildren(...series.map((name) => new Option(name, name)));
    }
    this.#series.value = chosen ?? series[0];
    this.#seriesField.hidden = series.length < 2;
  }
}
