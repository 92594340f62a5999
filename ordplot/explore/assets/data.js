// The data that Python wrote into the page.

const ARRAYS = { f8: Float64Array, f4: Float32Array, i4: Int32Array, i2: Int16Array };

function unpacked(_key, value) {
  if (value?.base64 === undefined) return value;
  const text = atob(value.base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new ARRAYS[value.dtype](bytes.buffer);
}

export const data = JSON.parse(document.getElementById("data").textContent, unpacked);
export const everyRow = Array.from({ length: data.size }, (_, row) => row);
export const counted = (count) => count.toLocaleString("en");

/** A column's numbers get the same decimals: enough for four digits of its spread, or fewer if exact. */
function numerals(values) {
  const [low, high] = extent(values);
  const most = Math.max(3 - Math.floor(Math.log10(high - low || Math.abs(high) || 1)), 0);
  if (most > 8 || Math.max(-low, high) >= 1e12) return (value) => value.toPrecision(4);
  const rounds = (decimals) =>
    values.some((value) => Math.abs(Number(value.toFixed(decimals)) - value) > 0);
  let decimals = 0;
  while (decimals < most && rounds(decimals)) decimals++;
  return (value) => value.toFixed(decimals);
}

export function cellText(column, row) {
  if (column.codes) return column.levels[column.codes[row]] ?? "";
  column.numeral ??= numerals(column.values);
  return Number.isNaN(column.values[row]) ? "" : column.numeral(column.values[row]);
}

export const rowName = (row) =>
  cellText(data.columns[data.names], row) || cellText(data.columns[0], row);

/** The least and the greatest of the finite values. */
export function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}
