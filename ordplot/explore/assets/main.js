// Builds the page from the data that Python wrote into it.
// page.py joins the modules into one scope, so top-level names must be unique among them all, and
// an import must be a plain list of names from a file in this folder.

import { setUpControls } from "./controls.js";
import { data } from "./data.js";
import { FitPanel } from "./fit.js";
import { joinHost } from "./host.js";
import { MapPanel } from "./map.js";
import { Parallel } from "./parallel.js";
import { addTable } from "./table.js";

setUpControls();
const views = data.panels.map((panel) => new FitPanel(panel));
if (data.map) views.push(new MapPanel(data.map));
if (data.parallel.length) {
  const variables = data.parallel.map((j) => data.columns[j]);
  views.push(new Parallel(variables));
}
addTable();

const hasOnePlane = data.panels.length === 1 && !data.map;
document.querySelector("main").classList.toggle("lone", hasOnePlane);

// Only now that every card is in place does each know its size.
for (const view of views) view.open();
joinHost();

// After two animation frames the first drawing is on the screen.
requestAnimationFrame(() => requestAnimationFrame(() => document.body.classList.add("ready")));
