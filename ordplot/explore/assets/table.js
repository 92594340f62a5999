// The table of the selected rows, and its download.

import { cellText, clamp, data, everyRow, formatCount } from "./data.js";
import { box, button, card, element, saveFile } from "./dom.js";
import { on, pick, state } from "./state.js";

const MOST_LISTED = 100;
const LINES_IN_PAGE = 10; // how far Page Up and Page Down move

/** Write a cell in full. In `guarded`, an apostrophe precedes text that a spreadsheet would run. */
function csvCell(column, row) {
  if (!column.codes) return Number.isNaN(column.values[row]) ? "" : String(column.values[row]);
  return column.guarded[column.codes[row]] ?? cellText(column, row);
}

function csvQuoted(cell) {
  if (!/[",;\t\r\n]/.test(cell)) return cell;
  return `"${cell.replaceAll('"', '""')}"`;
}

function downloadCsv(rows) {
  const headings = data.columns.map(({ heading }) => heading);
  const records = rows.map((row) => data.columns.map((column) => csvCell(column, row)));
  const lines = [headings, ...records].map((cells) => `${cells.map(csvQuoted).join(",")}\r\n`);
  // The byte-order mark is how Excel knows UTF-8.
  saveFile("selection.csv", "text/csv", `\ufeff${lines.join("")}`);
}

/** Make the comparison of two rows: numbers by size, groups as in the legend, and text by name. */
function rowComparison(column) {
  if (column.values) return (a, b) => column.values[a] - column.values[b];
  if (column.colors) return (a, b) => column.codes[a] - column.codes[b];
  const collator = new Intl.Collator("en", { numeric: true });
  return (a, b) => collator.compare(cellText(column, a), cellText(column, b));
}

/** Sort all rows by a column, rising if `sign` is 1 and falling if -1. Missing cells come last. */
function sortedRows(column, sign) {
  const isMissing = (row) => cellText(column, row) === "";
  const compare = rowComparison(column);
  const present = everyRow.filter((row) => !isMissing(row));
  present.sort((a, b) => sign * compare(a, b));
  return [...present, ...everyRow.filter(isMissing)];
}

/** Make the lines one stop for Tab. Arrows move among them, and Enter or Space is a click. */
function enableKeyboard(body) {
  body.addEventListener("focusin", ({ target }) => {
    for (const line of body.rows) line.tabIndex = line === target ? 0 : -1;
  });
  body.onkeydown = (event) => {
    const current = event.target.sectionRowIndex;
    const last = body.rows.length - 1;
    const destinations = {
      ArrowDown: current + 1,
      ArrowUp: current - 1,
      PageDown: current + LINES_IN_PAGE,
      PageUp: current - LINES_IN_PAGE,
      Home: 0,
      End: last,
    };
    if (event.key === "Enter" || event.key === " ") {
      event.target.onclick(event);
      event.preventDefault();
    } else if (event.key in destinations) {
      body.rows[clamp(destinations[event.key], 0, last)].focus();
      event.preventDefault();
    }
  };
}

const cellProperties = (column) => ({ className: column.values ? "number" : "" });

/** Build the table's line for a row. It remembers the `row`, and a click on it selects that. */
function tableLine(row) {
  const cells = data.columns.map((column) =>
    element("td", cellProperties(column), cellText(column, row)),
  );
  return element("tr", { row, tabIndex: -1, onclick: (event) => pick(row, event) }, ...cells);
}

function tableTitle() {
  if (state.mask) return `Selected ${data.noun}`;
  return state.hiddenGroups.size ? `${data.heading} shown` : `All ${data.noun}`;
}

function tableCaption(nRows) {
  const sentences = ["Click a heading to sort."];
  if (nRows > MOST_LISTED) {
    sentences.push(
      `The first ${MOST_LISTED} of ${formatCount(nRows)} are listed; the download has them all.`,
    );
  }
  if (!data.parallel.length) {
    sentences.push("With fewer than two numeric variables there are no parallel coordinates.");
  }
  return sentences;
}

/** The card that lists the selected rows, or all that are shown if none is selected. */
class RowTable {
  constructor() {
    this.order = everyRow;
    this.headings = data.columns.map((column, j) => {
      const sortButton = button(column.name, () => this.sortBy(j));
      return element("th", cellProperties(column), sortButton);
    });
    const head = element("thead", {}, element("tr", {}, ...this.headings));
    this.body = element("tbody");
    enableKeyboard(this.body);
    this.card = card("table", data.heading, box("scroll", element("table", {}, head, this.body)));
    this.downloadButton = button("Download CSV", () => downloadCsv(this.rows()));
    this.card.bar.append(this.downloadButton);
  }

  rows() {
    if (state.mask) return this.order.filter((row) => state.mask[row]);
    return this.order.filter((row) => !state.isHidden[row]);
  }

  /** Sort by column j: rising at first, and falling if it was rising already. */
  sortBy(j) {
    const rising = this.headings[j].ariaSort !== "ascending";
    for (const heading of this.headings) heading.ariaSort = null;
    this.headings[j].ariaSort = rising ? "ascending" : "descending";
    this.order = sortedRows(data.columns[j], rising ? 1 : -1);
    this.fill();
  }

  /** List the rows anew. The keyboard's focus stays on the same row if that is still listed. */
  fill() {
    const rows = this.rows();
    const focused = this.body.querySelector(":focus");
    const lines = rows.slice(0, MOST_LISTED).map(tableLine);
    this.body.replaceChildren(...lines);
    const current = lines.find(({ row }) => row === focused?.row) ?? lines[0];
    if (current) current.tabIndex = 0;
    if (focused && document.hasFocus()) current?.focus();

    this.card.bar.firstChild.textContent = tableTitle();
    this.downloadButton.disabled = !rows.length;
    this.card.say(...tableCaption(rows.length));
  }
}

/** Add the table to the page, and have it follow the selection and the hidden groups. */
export function addTable() {
  const table = new RowTable();
  on("settle", () => table.fill());
  on("groups", () => table.fill());
  table.fill();
}
