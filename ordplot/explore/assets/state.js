// What all panels share: the selection, the colouring, hidden groups, the links and the tool.

import { cellText, data, everyRow, extent } from "./data.js";
import { legible, theme } from "./theme.js";

export const state = {
  mask: null,
  lit: [],
  source: null,
  moving: false,
  tool: "box",
  graph: null,
  hidden: new Set(),
  off: new Uint8Array(data.size),
};

const listeners = { select: [], settle: [], style: [], groups: [] };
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
  for (let row = 0; mask && row < data.size; row++)
    mask[row] = !state.off[row] && (keep?.[row] || test(row)) ? 1 : 0;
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

/** A column's keys: {name, ink}, and for a group the `test` of its rows. A ramp has its ends. */
export function legendOf(column) {
  if (!column) return [];
  const { missing } = data.inks;
  const lacks = (row) =>
    column.colors ? column.codes[row] < 0 : !Number.isFinite(column.values[row]);
  const rest = everyRow.some(lacks) ? [{ ...missing, test: lacks }] : [];
  if (everyRow.every(lacks)) return rest;
  const keys = column.colors
    ? column.levels.map((name, j) => ({
        name,
        ink: legible(column.colors[j]),
        test: (row) => column.codes[row] === j,
      }))
    : extent(column.values).map((end, k) => ({
        name: cellText(column, column.values.indexOf(end)),
        ink: theme.ramp.at(-k),
      }));
  return [...keys, ...rest];
}

function inksOf(column) {
  const [{ ramp }, { missing }] = [theme, data.inks];
  if (!column) return new Array(data.size).fill(legible(data.inks.row));
  const colors = column.colors?.map(legible);
  if (colors) return everyRow.map((row) => colors[column.codes[row]] ?? missing.ink);
  const [low, high] = extent(column.values);
  const shade = (value) =>
    ramp[Math.round(((value - low) / (high - low || 1)) * (ramp.length - 1))];
  return everyRow.map((row) => shade(column.values[row]) ?? missing.ink);
}

const BATCH = 500;

/**
 * Rows are drawn in random batches, so that no group hides another, and by ink within each.
 * Those of a rare colour come last, and so lie on top.
 */
export function colourBy(column) {
  const inks = inksOf(column);
  const order = [];
  const rare = new Set(column?.rare);
  for (let start = 0; start < data.size; start += BATCH) {
    const batch = Array.from(data.shuffle.subarray(start, start + BATCH)).filter(
      (row) => !state.off[row] && !rare.has(row),
    );
    order.push(...batch.sort((a, b) => (inks[a] > inks[b]) - (inks[a] < inks[b])));
  }
  for (const row of rare) if (!state.off[row]) order.push(row);
  Object.assign(state, { column, inks, order, lit: order.filter((row) => state.mask?.[row]) });
  emit("style");
}

/** Show all groups but those named. Rows that are hidden leave the selection. */
export function showGroups(hidden = new Set()) {
  const keys = legendOf(state.column).filter(({ name, test }) => test && hidden.has(name));
  const off = Uint8Array.from(everyRow, (row) => keys.some(({ test }) => test(row)));
  const { mask } = state;
  Object.assign(state, { hidden, off });
  colourBy(state.column);
  if (mask?.some((selected, row) => selected && off[row]))
    select(state.lit.length ? (row) => mask[row] : null);
  emit("groups");
}
