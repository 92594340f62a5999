// The colours ("inks") that a column gives to the rows, and the keys of its legend.

import { cellText, data, everyRow, extent } from "./data.js";
import { legible, theme } from "./theme.js";

function lacksValue(column, row) {
  if (column.colors) return column.codes[row] < 0;
  return !Number.isFinite(column.values[row]);
}

function groupKeys(column) {
  return column.levels.map((name, code) => ({
    name,
    ink: legible(column.colors[code]),
    test: (row) => column.codes[row] === code,
  }));
}

function rampKeys(column) {
  const [low, high] = extent(column.values);
  const textOf = (value) => cellText(column, column.values.indexOf(value));
  return [
    { name: textOf(low), ink: theme.ramp.at(0) },
    { name: textOf(high), ink: theme.ramp.at(-1) },
  ];
}

/**
 * List the keys of a column's legend, each as {name, ink}.
 * A group's key also has `test(row)`, which is true of its rows. The two ends of a ramp have none.
 */
export function legendOf(column) {
  if (!column) return [];
  const isMissing = (row) => lacksValue(column, row);
  const missingKey = { ...data.inks.missing, test: isMissing };
  if (everyRow.every(isMissing)) return [missingKey];
  const keys = column.colors ? groupKeys(column) : rampKeys(column);
  if (everyRow.some(isMissing)) keys.push(missingKey);
  return keys;
}

/** List the ink of each row: that of its group, or of its value's place on the ramp. */
export function inksOf(column) {
  if (!column) return new Array(data.size).fill(legible(data.inks.row));
  const missingInk = data.inks.missing.ink;
  if (column.colors) {
    const groupInks = column.colors.map(legible);
    return everyRow.map((row) => groupInks[column.codes[row]] ?? missingInk);
  }
  const { ramp } = theme;
  const [low, high] = extent(column.values);
  return everyRow.map((row) => {
    const share = (column.values[row] - low) / (high - low || 1);
    return ramp[Math.round(share * (ramp.length - 1))] ?? missingInk;
  });
}
