// Messages to and from a notebook around the page: see widget.js and frame.js.

import { data, everyRow } from "./data.js";
import { on, select, showGroups, state } from "./state.js";
import { setTheme } from "./theme.js";

const PYTHON = Symbol("the source of a selection that Python set");

/** Select the rows that Python asks for, and show all groups if one of them is hidden. */
function adopt(rows) {
  const wanted = new Set(rows);
  if (rows.some((row) => state.isHidden[row])) showGroups();
  select(rows.length ? (row) => wanted.has(row) : null, { source: PYTHON });
}

/** Apply the opening selection and, inside a frame, exchange selections with the notebook. */
export function joinHost() {
  const opening = JSON.parse(document.body.dataset.selection);
  if (opening.length) adopt(opening);
  if (parent === window) return;
  // A sandboxed page cannot know its parent's origin. Only positions of rows are sent.
  const tell = (message) => parent.postMessage(message, "*");
  addEventListener("message", ({ source, data: message }) => {
    if (source !== parent) return;
    if (message?.ordplot === "theme") setTheme(message.dark);
    if (message?.ordplot === "select") adopt(message.rows.filter((row) => row < data.size));
  });
  on("settle", () => {
    if (state.source === PYTHON) return;
    tell({ ordplot: "select", rows: everyRow.filter((row) => state.mask?.[row]) });
  });
  tell({ ordplot: "ready" });
}
