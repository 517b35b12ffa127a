// The ways in: a file that is dropped or picked, pasted text, and the zoo.

import { element } from "../dom.js";
import { button, labelled } from "./parts.js";

/**
 * @param {import("./types.js").Menu} menu
 * @param {(choice: File | string) => void} choose Is given a file, or the name of a zoo series.
 */
export function sources({ zoo, limits }, choose) {
  const picker = element("input", { type: "file", hidden: "" });
  const series = element("select", {}, new Option("Choose…", ""));
  series.append(...zoo.map(([name, title]) => new Option(`${name}: ${title}`, name)));
  // Some browsers send text away to check its spelling.
  const text = element("textarea", { rows: "6", spellcheck: "false", autocomplete: "off", wrap: "off" });
  text.placeholder = "month,sales\n2024-01,112\n2024-02,118";

  const take = (/** @type {File | undefined} */ file) => {
    if (file === undefined) return;
    series.value = "";
    choose(file);
  };
  const takeText = () => take(new File([text.value], "pasted.csv"));
  const pasting = element(
    "details",
    {},
    element("summary", {}, "Paste a table"),
    labelled("Rows from a spreadsheet or a CSV file", text),
    button("Use these rows", takeText),
  );
  const limit =
    `Up to ${limits.megabytes} MB, or ${limits.unpacked_megabytes} MB once unpacked, with at most ` +
    `${limits.values.toLocaleString("en-GB")} values in ${limits.series.toLocaleString("en-GB")} series.`;
  const zone = element(
    "div",
    { class: "own-drop" },
    element("p", {}, element("strong", {}, "Drop a CSV file or a workbook here")),
    button("Choose a file", () => picker.click()),
    element("p", { class: "own-small" }, `It never leaves your browser. ${limit}`),
    picker,
  );

  picker.addEventListener("change", () => {
    take(picker.files?.[0]);
    // The same file may be picked again, once it has been mended.
    picker.value = "";
  });
  series.addEventListener("change", () => series.value && choose(series.value));
  // A file that misses the box would otherwise replace the page.
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.add("is-over");
  });
  addEventListener("dragleave", () => zone.classList.remove("is-over"));
  addEventListener("drop", (event) => {
    zone.classList.remove("is-over");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take(event.dataTransfer.files[0]);
  });
  addEventListener("paste", ({ target, clipboardData }) => {
    if (target instanceof HTMLInputElement || target === text || !clipboardData) return;
    // A spreadsheet offers a picture of its cells as well as their text.
    const rows = clipboardData.getData("text/plain");
    take(rows.trim().includes("\n") ? new File([rows], "pasted.csv") : clipboardData.files[0]);
  });
  return element("div", { class: "own-sources" }, zone, pasting, labelled("Or try a series of the zoo", series));
}
