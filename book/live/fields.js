// An experiment's sliders, menus and switches.

import { element } from "./dom.js";

/**
 * A control as the library describes it. A point or a line also has its heights, and the place of every value.
 * @typedef {object} Control
 * @property {"slider" | "choice" | "switch" | "point" | "line"} kind
 * @property {string} label
 * @property {string[]} values
 * @property {number[]} chosen
 * @property {string[]} heights
 * @property {number[]} across
 * @property {number[]} down
 */
/**
 * A control on the page. `show` is given the control's latest description, and the reader's setting if there is one.
 * @typedef {{root: HTMLElement, show: (control: Control, setting?: string[]) => void}} Widget
 */

/**
 * The index of what the reader has set, which may be newer than the last drawing.
 * @param {Control} control
 * @param {string[]} [setting]
 */
function chosenIn({ values, chosen }, setting) {
  const at = setting === undefined ? -1 : values.indexOf(setting[0]);
  return at < 0 ? chosen[0] : at;
}

/**
 * @param {Control} control
 * @param {(setting: string[]) => void} set
 * @returns {Widget}
 */
export function slider(control, set) {
  const input = element("input", { type: "range", min: "0", "aria-label": control.label });
  const value = element("span", { class: "live-value", "aria-hidden": "true" });
  input.addEventListener("input", () => set([control.values[input.valueAsNumber]]));
  return {
    root: element("label", { class: "live-slider" }, element("span", {}, control.label), value, input),
    show(latest, setting) {
      control = latest;
      const at = chosenIn(control, setting);
      input.max = String(control.values.length - 1);
      input.valueAsNumber = at;
      input.ariaValueText = value.textContent = control.values[at];
    },
  };
}

/**
 * @param {Control} control
 * @param {(setting: string[]) => void} set
 * @returns {Widget}
 */
export function choice(control, set) {
  const menu = element("select", { "aria-label": control.label });
  menu.addEventListener("change", () => set([menu.value]));
  return {
    root: element("label", { class: "live-choice" }, element("span", {}, control.label), menu),
    show(latest, setting) {
      // New options would close a menu that is open.
      if (String([...menu.options].map((option) => option.value)) !== String(latest.values)) {
        menu.replaceChildren(...latest.values.map((value) => new Option(value, value)));
      }
      const at = chosenIn(latest, setting);
      if (menu.selectedIndex !== at) menu.selectedIndex = at;
    },
  };
}

/**
 * @param {Control} control
 * @param {(setting: string[]) => void} set
 * @returns {Widget}
 */
export function toggle(control, set) {
  const box = element("input", { type: "checkbox", role: "switch" });
  box.addEventListener("change", () => set([String(box.checked)]));
  return {
    root: element("label", { class: "live-switch" }, box, control.label),
    show(latest, setting) {
      box.checked = chosenIn(latest, setting) === 1;
    },
  };
}
