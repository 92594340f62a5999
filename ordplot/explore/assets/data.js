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

export function numeral(value, digits = 5) {
  if (Number.isNaN(value)) return "";
  const size = Math.abs(value);
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return value.toExponential(2);
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

export function cellText(column, row, digits) {
  return column.codes ? (column.levels[column.codes[row]] ?? "") : numeral(column.values[row], digits);
}

export const rowName = (row) => cellText(data.columns[data.names], row) || cellText(data.columns[0], row);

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
