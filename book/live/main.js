// Brings a page to life: readings under the pointer, experiments, and the forecast of a reader's file.

import { addExperiment } from "./experiment.js";
import { fetchedReadings, showReadings } from "./readings.js";

for (const figure of document.querySelectorAll("figure")) {
  const image = figure.querySelector("img");
  if (image === null) continue;
  if (figure.hasAttribute("data-readings")) showReadings(image, fetchedReadings(image));
  if (figure.hasAttribute("data-controls")) addExperiment(figure, image);
}

const ownData = document.getElementById("own-data");
if (ownData !== null) import("./own-data/page.js").then(({ start }) => start(ownData));
