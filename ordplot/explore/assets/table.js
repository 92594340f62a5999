// The table of the selected rows, and its download.

import { cellText, counted, data, everyRow } from "./data.js";
import { box, button, card, element } from "./dom.js";
import { on, pick, state } from "./state.js";

const MOST_LISTED = 100;

/** Python has put an apostrophe before any text that a spreadsheet would run. */
function csvCell(column, row) {
  if (!column.codes) return Number.isNaN(column.values[row]) ? "" : String(column.values[row]);
  return column.guarded[column.codes[row]] ?? cellText(column, row);
}

function download(rows) {
  const quote = (cell) => (/[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const line = (cell) => `${data.columns.map((column) => quote(cell(column))).join(",")}\r\n`;
  const lines = [
    line(({ heading }) => heading),
    ...rows.map((row) => line((column) => csvCell(column, row))),
  ];
  // The byte-order mark is how Excel knows UTF-8.
  const href = URL.createObjectURL(new Blob(["\ufeff", lines.join("")], { type: "text/csv" }));
  element("a", { href, download: "selection.csv" }).click();
  setTimeout(URL.revokeObjectURL, 60000, href);
}

function sortedRows(column, sign) {
  const missing = (row) => cellText(column, row) === "";
  const collator = new Intl.Collator("en", { numeric: true });
  const keys = column.values ?? column.codes;
  const byText = (a, b) => collator.compare(cellText(column, a), cellText(column, b));
  const compare = column.values || column.colors ? (a, b) => keys[a] - keys[b] : byText;
  const present = everyRow.filter((row) => !missing(row));
  return [...present.sort((a, b) => sign * compare(a, b)), ...everyRow.filter(missing)];
}

export function table() {
  let order = everyRow;
  const chosen = () => (state.mask ? order.filter((row) => state.mask[row]) : order);
  const align = (column) => ({ className: column.values ? "number" : "" });
  const headings = data.columns.map((column) => {
    const sort = () => {
      const rising = heading.ariaSort !== "ascending";
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = rising ? "ascending" : "descending";
      order = sortedRows(column, rising ? 1 : -1);
      fill();
    };
    const heading = element("th", align(column), button(column.name, sort));
    return heading;
  });
  const body = element("tbody");
  const grid = element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body);
  const view = card("table", "Rows", box("scroll", grid));
  const save = button("Download CSV", () => download(chosen()));
  const line = (row) => {
    const cell = (column) => element("td", align(column), cellText(column, row));
    return element("tr", { onclick: (event) => pick(row, event) }, ...data.columns.map(cell));
  };
  const lacking =
    !data.parallel.length &&
    "With fewer than two numeric variables there are no parallel coordinates.";
  const fill = () => {
    const rows = chosen();
    body.replaceChildren(...rows.slice(0, MOST_LISTED).map(line));
    view.bar.firstChild.textContent = state.mask ? "Selected rows" : "All rows";
    save.disabled = !rows.length;
    const more = `The first ${MOST_LISTED} of ${counted(rows.length)} are listed; the download has them all.`;
    view.say("Click a heading to sort.", rows.length > MOST_LISTED && more, lacking);
  };
  view.bar.append(save);
  on("settle", fill);
  fill();
}
