// What all panels share: the selection, the colouring, hidden groups, the links and the tool.
// A row is always given by its position in the data.

import { data, everyRow } from "./data.js";
import { inksOf, legendOf } from "./inks.js";

const SETTLE_MS = 300; // how long a brush must rest before the slow views redraw
const ROWS_IN_BATCH = 500;

export const state = {
  mask: null, // 1 for each selected row and 0 for the others, or null with no selection
  selectedRows: [], // in drawing order
  source: null, // what made the selection, so that it can tell its own from another's
  moving: false, // whether the brush is still being dragged
  tool: "box", // what dragging does: "box", "lasso", "zoom" or "pan"
  graph: null, // the links that are drawn, each from tails[k] to heads[k]
  column: undefined, // the column that colours the rows, if any
  inks: [], // the colour of each row
  order: [], // the rows that are shown, in drawing order
  hiddenGroups: new Set(), // by name
  isHidden: new Uint8Array(data.size), // 1 for each row of a hidden group
};

const listeners = {
  select: [], // The selection changed.
  settle: [], // The selection came to rest. Views that are slow to draw wait for this.
  style: [], // The colours or the links changed.
  groups: [], // A group was hidden or shown.
};

export function on(event, listener) {
  listeners[event].push(listener);
}

export function emit(event) {
  for (const listener of listeners[event]) listener();
}

/** Mark the shown rows that pass `test` or that are marked in the mask `keep`. */
function maskOf(test, keep) {
  const mask = new Uint8Array(data.size);
  for (let row = 0; row < data.size; row++) {
    if (state.isHidden[row]) continue;
    if (keep?.[row] || test(row)) mask[row] = 1;
  }
  return mask;
}

let settleTimer = 0;

/**
 * Select the rows that pass `test`, with those in the mask `keep`. A null test clears the selection.
 * "select" is emitted at once. While a brush is `moving`, "settle" waits until it rests.
 */
export function select(test, { source = null, keep = null, moving = false } = {}) {
  const mask = test ? maskOf(test, keep) : null;
  state.mask = mask;
  state.source = source;
  state.moving = moving;
  state.selectedRows = mask ? state.order.filter((row) => mask[row]) : [];
  document.body.classList.toggle("selecting", mask !== null);
  emit("select");

  clearTimeout(settleTimer);
  if (moving) settleTimer = setTimeout(emit, SETTLE_MS, "settle");
  else emit("settle");
}

/** Select a clicked row alone. With Shift, add it to the selection or take it out. */
export function pick(row, event) {
  const before = event.shiftKey ? state.mask : null;
  select((other) => (other === row ? !before?.[row] : before?.[other]));
}

/**
 * List the shown rows in the order in which to draw them.
 * Random batches keep one group from hiding another, and sorting each by ink saves changes of
 * colour. Rows of a rare colour come last, and so lie on top.
 */
function drawingOrder(inks, rareRows) {
  const byInk = (a, b) => {
    if (inks[a] === inks[b]) return 0;
    return inks[a] > inks[b] ? 1 : -1;
  };
  const order = [];
  for (let start = 0; start < data.size; start += ROWS_IN_BATCH) {
    const batch = Array.from(data.shuffle.subarray(start, start + ROWS_IN_BATCH));
    const common = batch.filter((row) => !state.isHidden[row] && !rareRows.has(row));
    order.push(...common.sort(byInk));
  }
  for (const row of rareRows) {
    if (!state.isHidden[row]) order.push(row);
  }
  return order;
}

/** Colour the rows by a column, or all alike if there is none. */
export function colourBy(column) {
  state.column = column;
  state.inks = inksOf(column);
  state.order = drawingOrder(state.inks, new Set(column?.rare));
  state.selectedRows = state.order.filter((row) => state.mask?.[row]);
  emit("style");
}

/** Show all groups but those named. Rows that are hidden leave the selection. */
export function showGroups(hiddenGroups = new Set()) {
  const hiddenKeys = legendOf(state.column).filter((key) => key.test && hiddenGroups.has(key.name));
  state.hiddenGroups = hiddenGroups;
  state.isHidden = Uint8Array.from(everyRow, (row) => hiddenKeys.some((key) => key.test(row)));
  colourBy(state.column);

  const { mask } = state;
  const hidesSelectedRows = mask?.some((selected, row) => selected && state.isHidden[row]);
  if (hidesSelectedRows) select(state.selectedRows.length ? (row) => mask[row] : null);
  emit("groups");
}
