// What all panels share: the selection, the colouring, the links and the tool.

import { data, everyRow, extent } from "./data.js";

export const state = { mask: null, lit: [], source: null, moving: false, tool: "box", graph: null };

const listeners = { select: [], settle: [], style: [], tool: [] };
export const on = (event, listener) => listeners[event].push(listener);

export function emit(event) {
  for (const listener of listeners[event]) listener();
}

const SETTLE_MS = 300;
let settling = 0;

/**
 * Select the rows that pass a test, or none if it is null. "select" follows at once. "settle", for
 * views that are slow to draw, waits until a brush that is `moving` rests.
 */
export function select(test, { source = null, keep = null, moving = false } = {}) {
  const mask = test && new Uint8Array(data.size);
  for (let row = 0; mask && row < data.size; row++) mask[row] = keep?.[row] || test(row) ? 1 : 0;
  Object.assign(state, {
    mask,
    source,
    moving,
    lit: mask ? state.order.filter((row) => mask[row]) : [],
  });
  document.body.classList.toggle("selecting", mask !== null);
  emit("select");
  clearTimeout(settling);
  if (moving) settling = setTimeout(emit, SETTLE_MS, "settle");
  else emit("settle");
}

/** A click: this row alone, or with Shift this row in or out. */
export function pick(row, event) {
  const before = event.shiftKey ? state.mask : null;
  select((other) => (other === row ? !before?.[row] : before?.[other]));
}

function inksOf(column) {
  const { ramp, missing } = data.inks;
  if (!column) return everyRow.map(() => data.inks.row);
  if (column.colors) return everyRow.map((row) => column.colors[column.codes[row]] ?? missing.ink);
  const [low, high] = extent(column.values);
  const shade = (value) =>
    ramp[Math.round(((value - low) / (high - low || 1)) * (ramp.length - 1))];
  return everyRow.map((row) => shade(column.values[row]) ?? missing.ink);
}

const BATCH = 500;

/** Rows are drawn in random batches, so that no group hides another, and by ink within each. */
export function colourBy(column) {
  const inks = inksOf(column);
  const order = [];
  for (let start = 0; start < data.size; start += BATCH) {
    const batch = Array.from(data.shuffle.subarray(start, start + BATCH));
    order.push(...batch.sort((a, b) => (inks[a] > inks[b]) - (inks[a] < inks[b])));
  }
  Object.assign(state, { column, inks, order, lit: order.filter((row) => state.mask?.[row]) });
  emit("style");
}
