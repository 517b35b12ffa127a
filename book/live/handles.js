// An experiment's dragged points and drawn lines, which lie over its figure.

import { element, nearest, shareOf } from "./dom.js";

/** @typedef {import("./fields.js").Control} Control */
/** @typedef {import("./fields.js").Widget} Widget */

/** How far a key moves across and up. @type {Record<string, [number, number]>} */
const KEYS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
  PageDown: [0, -10],
  PageUp: [0, 10],
};

/** @param {number} at @param {unknown[]} list */
const within = (at, list) => Math.max(0, Math.min(at, list.length - 1));
/** @param {number} share */
const percent = (share) => `${100 * share}%`;

/**
 * An element that follows the pointer and the arrow keys, in steps of a control's values and heights.
 * @param {string} name
 * @param {() => Control} controlOf
 * @param {(x: number, y: number, isFirst: boolean) => void} onDrag
 * @param {(across: number, up: number) => void} onKey
 */
function handle(name, controlOf, onDrag, onKey) {
  const root = element("div", { class: name, role: "slider", tabindex: "0", "aria-label": controlOf().label });
  /** @param {PointerEvent} event */
  function drag(event) {
    if (!root.hasPointerCapture(event.pointerId) || root.parentElement === null) return;
    const [x, y] = shareOf(root.parentElement, event);
    onDrag(nearest(controlOf().across, x), nearest(controlOf().down, y), event.type === "pointerdown");
  }
  root.addEventListener("pointerdown", (event) => {
    root.setPointerCapture(event.pointerId);
    // To take hold of a point is not yet to move it.
    if (name === "live-line") drag(event);
  });
  root.addEventListener("pointermove", drag);
  root.addEventListener("keydown", (event) => {
    if (!(event.key in KEYS)) return;
    event.preventDefault();
    const [[across, up], times] = [KEYS[event.key], event.shiftKey ? 10 : 1];
    onKey(times * across, times * up);
  });
  return root;
}

/**
 * Tells a screen reader where a handle is.
 * @param {HTMLElement} root
 * @param {Control} control
 * @param {number} x
 * @param {number} y
 */
function announce(root, { values, heights }, x, y) {
  root.ariaValueMin = "0";
  root.ariaValueMax = String(heights.length - 1);
  root.ariaValueNow = String(y);
  root.ariaValueText = `${values[x]}, ${heights[y]}`;
}

/**
 * @param {Control} control
 * @param {(setting: string[]) => void} set
 * @returns {Widget}
 */
export function point(control, set) {
  let [x, y] = control.chosen;
  /** @param {number} across @param {number} up */
  const move = (across, up) =>
    set([control.values[within(across, control.values)], control.heights[within(up, control.heights)]]);
  const root = handle("live-point", () => control, move, (across, up) => move(x + across, y + up));
  return {
    root,
    show(latest, setting = []) {
      control = latest;
      const asked = [control.values.indexOf(setting[0]), control.heights.indexOf(setting[1])];
      [x, y] = asked.map((at, axis) => (at < 0 ? control.chosen[axis] : at));
      root.style.left = percent(control.across[x]);
      root.style.top = percent(control.down[y]);
      announce(root, control, x, y);
    },
  };
}

/**
 * By keyboard, left and right choose a step, and up and down move the line from there on.
 * @param {Control} control
 * @param {(setting: string[]) => void} set
 * @returns {Widget}
 */
export function line(control, set) {
  let [heights, pen] = [control.chosen, 0];
  /** @param {(height: number, at: number) => number} change */
  const redraw = (change) => set(heights.map((height, at) => control.heights[within(change(height, at), control.heights)]));
  const root = handle(
    "live-line",
    () => control,
    (x, y, isFirst) => {
      // A quick stroke skips steps, which are filled in along it.
      const [from, start] = isFirst ? [x, y] : [pen, heights[pen]];
      pen = x;
      redraw((height, at) => {
        if ((at - from) * (at - x) > 0) return height;
        return x === from ? y : Math.round(start + ((y - start) * (at - from)) / (x - from));
      });
    },
    (across, up) => {
      pen = within(pen + across, control.values);
      redraw((height, at) => (at < pen ? height : height + up));
    },
  );
  const tip = root.appendChild(element("div", { class: "live-point" }));
  return {
    root,
    show(latest, setting = []) {
      control = latest;
      const asked = setting.map((height) => control.heights.indexOf(height));
      heights = asked.length === control.chosen.length && !asked.includes(-1) ? asked : control.chosen;
      pen = within(pen, control.values);
      const { across, down } = control;
      const [left, top] = [across[0], down[down.length - 1]];
      const [width, height] = [across[across.length - 1] - left, down[0] - top];
      root.style.cssText = `left: ${percent(left)}; top: ${percent(top)}; width: ${percent(width)}; height: ${percent(height)}`;
      tip.style.left = percent((across[pen] - left) / width);
      tip.style.top = percent((down[heights[pen]] - top) / height);
      announce(root, control, pen, heights[pen]);
    },
  };
}
