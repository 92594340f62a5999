// The data that Python wrote into the page, and how their cells are shown.
// A column has either numeric `values`, or `codes` that index its `levels` of text.

const ARRAYS = { f8: Float64Array, f4: Float32Array, i4: Int32Array, i2: Int16Array };
const SHOWN_DIGITS = 4;
const MOST_DECIMALS = 8; // Numbers that need more, or that reach the size below, get an exponent.
const LARGEST_PLAIN = 1e12;

/** Revive {base64, dtype} in the JSON as a typed array, and leave any other value alone. */
function unpacked(_key, value) {
  if (value?.base64 === undefined) return value;
  const text = atob(value.base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new ARRAYS[value.dtype](bytes.buffer);
}

export const data = JSON.parse(document.getElementById("data").textContent, unpacked);
export const everyRow = Array.from({ length: data.size }, (_, row) => row);
export const formatCount = (count) => count.toLocaleString("en");

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * Make the function that writes a column's numbers, all with the same decimals.
 * They get enough for four digits of the column's spread, or fewer if that loses nothing.
 */
function numberFormatter(values) {
  const [low, high] = extent(values);
  const spread = high - low || Math.abs(high) || 1;
  const most = Math.max(SHOWN_DIGITS - 1 - Math.floor(Math.log10(spread)), 0);
  if (most > MOST_DECIMALS || Math.max(-low, high) >= LARGEST_PLAIN) {
    return (value) => value.toPrecision(SHOWN_DIGITS);
  }
  const losesDigits = (decimals) =>
    values.some((value) => Math.abs(Number(value.toFixed(decimals)) - value) > 0);
  let decimals = 0;
  while (decimals < most && losesDigits(decimals)) decimals++;
  return (value) => value.toFixed(decimals);
}

/** Write a cell as the page shows it. A missing cell is empty. */
export function cellText(column, row) {
  if (column.codes) return column.levels[column.codes[row]] ?? "";
  column.formatNumber ??= numberFormatter(column.values);
  return Number.isNaN(column.values[row]) ? "" : column.formatNumber(column.values[row]);
}

/** Get a row's name from the column of names, or else its label. */
export const rowName = (row) =>
  cellText(data.columns[data.names], row) || cellText(data.columns[0], row);

/** Find the least and the greatest of the finite values. */
export function extent(values) {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}
