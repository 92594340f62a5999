// Parallel coordinates, on one scale of z-scores, with a range to drag on each axis.
// A "depth" is a place on that scale: 0 at the top of the panel, and 1 at the bottom.

import { cellText, clamp, data, extent, formatCount } from "./data.js";
import { blank, box, card, element, onDrag, svg } from "./dom.js";
import { textWidth } from "./names.js";
import { offerSvg, rowLayers, textsAt } from "./picture.js";
import { on, select, state } from "./state.js";
import { theme } from "./theme.js";

// Lines are slow to draw, so only a sample of the rows get one.
const MOST_SEGMENTS = 6000;
const MOST_LINES = 1000;
const LINES_ROUNDED_TO = 50;
const MOVING_SHARE = 1 / 4; // of the sample, drawn while a brush moves
const LEAST_MOVING_LINES = 100;

const MOST_BOLD_LINES = 12;
const MOST_ROWS_WITH_FULL_LINES = 200;
const HEADING_FONT_SIZE = 11.5; // as in page.css
const LEAST_AXIS_WIDTH = 42;
const MOST_AXIS_WIDTH = 120;

/** Standardise the values. A constant column gives zeros, and a missing value gives NaN. */
function zScores(values) {
  const present = values.filter(Number.isFinite);
  const mean = present.reduce((sum, value) => sum + value, 0) / present.length;
  const squares = present.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const [low, high] = extent(present);
  const deviation = low < high ? Math.sqrt(squares / (present.length - 1)) : Infinity;
  return values.map((value) => (Number.isFinite(value) ? (value - mean) / deviation : Number.NaN));
}

/** Split a name where it may wrap: after an underscore, a stop, a space or a hyphen. */
const wordsOf = (name) => name.split(/(?<=[_.\s-])/);

function axisHeading({ name }) {
  const pieces = wordsOf(name).flatMap((word) => [word, element("wbr")]);
  return element("span", {}, ...pieces);
}

/** Find the pixels that each axis needs for the longest word of the headings and end labels. */
function axisWidth(columns, rails) {
  const endLabels = rails.flatMap((rail) => [...rail.querySelectorAll("span")]);
  const words = columns.flatMap(({ name }) => wordsOf(name));
  words.push(...endLabels.map((label) => label.textContent));
  const widest = Math.max(...words.map((word) => textWidth(word, HEADING_FONT_SIZE)));
  return clamp(widest + 8, LEAST_AXIS_WIDTH, MOST_AXIS_WIDTH);
}

function lineWidthFor(nLines) {
  if (nLines <= MOST_BOLD_LINES) return 1.8;
  if (data.size <= MOST_ROWS_WITH_FULL_LINES) return 1;
  // A line of one device pixel is the kind that browsers draw fastest.
  return 1 / devicePixelRatio;
}

export class Parallel {
  constructor(columns) {
    const scores = columns.map(({ values }) => zScores(values));
    const [low, high] = extent([...scores.flatMap(extent), -1, 1]);
    this.depths = scores.map((values) => values.map((z) => (high - z) / (high - low)));
    this.meanDepth = high / (high - low);
    const batches = Math.ceil(MOST_SEGMENTS / LINES_ROUNDED_TO / (columns.length - 1));
    this.mostLines = Math.min(LINES_ROUNDED_TO * batches, MOST_LINES);
    this.ranges = new Map(); // the brushed depths [from, to], by the axis's position

    this.allCanvas = element("canvas", { className: "all" });
    this.selectedCanvas = element("canvas", { className: "lit" });
    this.rails = columns.map((column, j) => this.buildRail(column, j));
    this.lines = box("lines", this.allCanvas, this.selectedCanvas, box("rails", ...this.rails));
    const headings = box("headings", ...columns.map(axisHeading));
    const minWidth = `${columns.length * axisWidth(columns, this.rails)}px`;
    headings.style.minWidth = minWidth;
    this.lines.style.minWidth = minWidth;
    this.card = card("parallel", "Standardised variables", box("scroll", headings, this.lines));

    offerSvg(this.card, () => this.picture());
    on("select", () => {
      if (state.moving) this.drawSelection(true);
    });
    on("settle", () => this.drawSelection());
    on("style", () => this.draw());
  }

  open() {
    this.draw();
    new ResizeObserver(() => this.draw()).observe(this.lines);
  }

  /** Build the "rail" of axis j: its line, its end labels, and the band that shows its range. */
  buildRail(column, j) {
    const [top, bottom] = extent(this.depths[j]);
    const endLabel = (depth) =>
      element("span", {}, cellText(column, this.depths[j].indexOf(depth)));
    // The axis spans this variable's own values, so that its ends can be labelled.
    const style = `top:${100 * top}%;height:${100 * (bottom - top)}%`;
    const line = element("div", { style }, endLabel(top), endLabel(bottom));
    const band = element("b", { hidden: true });
    const rail = box("rail", band, line);

    const depthAt = ([, y]) => clamp(y / rail.clientHeight, 0, 1);
    const rangeOf = (path) => extent([depthAt(path[0]), depthAt(path.at(-1))]);
    onDrag(rail, () => ({
      move: (path) => this.setRange(j, rangeOf(path), true),
      end: (path, dragged) => this.setRange(j, dragged ? rangeOf(path) : null, false),
      cancel: () => {
        if (this.ranges.has(j)) this.setRange(j, null, false);
      },
    }));
    return rail;
  }

  /** Set the range of axis j, or clear it with null, and select the rows within all ranges. */
  setRange(j, range, moving) {
    if (range) this.ranges.set(j, range);
    else this.ranges.delete(j);
    const limits = [...this.ranges].map(([k, [from, to]]) => ({
      depths: this.depths[k],
      from,
      to,
    }));
    const isWithin = (row) =>
      limits.every(({ depths, from, to }) => depths[row] >= from && depths[row] <= to);
    select(limits.length ? isWithin : null, { source: this, moving });
  }

  /** Find the horizontal pixel of axis j. */
  axisX(j) {
    return ((j + 0.5) * this.size[0]) / this.depths.length;
  }

  /** Draw the lines of the first rows, fainter the more there are. A missing value breaks a line. */
  paint(context, rows, highlighted, mostLines = this.mostLines) {
    const height = this.size[1];
    const strength = highlighted ? 5.5 : 4.5;
    const drawn = rows.slice(0, mostLines);
    context.globalAlpha = Math.min(strength / Math.sqrt(drawn.length || 1), 1);
    context.lineWidth = lineWidthFor(drawn.length);
    for (const row of drawn) {
      context.strokeStyle = state.inks[row];
      context.beginPath();
      this.depths.forEach((depths, j) => {
        const continuesLine = j > 0 && !Number.isNaN(this.depths[j - 1][row]);
        if (continuesLine) context.lineTo(this.axisX(j), depths[row] * height);
        else context.moveTo(this.axisX(j), depths[row] * height);
      });
      context.stroke();
    }
  }

  /** Build the whole panel as SVG, for saving. */
  picture() {
    const [width, height] = this.size;
    const headings = this.lines.previousSibling;
    const top = this.lines.getBoundingClientRect().top - headings.getBoundingClientRect().top;
    const axes = this.depths.map((depths, j) => {
      const [y1, y2] = extent(depths).map((depth) => depth * height);
      const x = this.axisX(j);
      return svg("line", { x1: x, x2: x, y1, y2, stroke: theme.soft });
    });
    const dashed = { stroke: theme.added, opacity: 0.25, "stroke-dasharray": "3 4" };
    const mean = svg("path", { d: `M0 ${this.meanDepth * height}H${width}`, ...dashed });
    const rows = rowLayers(this.paint.bind(this));
    const lines = svg("g", { transform: `translate(0 ${top})` }, ...rows, ...axes, mean);
    const texts = textsAt(headings, headings.parentNode.querySelectorAll("span"));
    return { width, height: top + height + 20, parts: [lines, ...texts] };
  }

  explain() {
    const sentences = ["Drag along an axis to select a range. The dashed line is the mean."];
    if (data.size > this.mostLines) {
      const most = formatCount(this.mostLines);
      sentences.push(`Up to ${most} random lines are drawn; ranges select among them all.`);
    }
    if (this.lines.clientWidth > this.lines.parentNode.clientWidth) {
      sentences.push(`Scroll sideways for all ${this.rails.length}.`);
    }
    this.card.say(...sentences);
  }

  draw() {
    // The caption comes first, because its length changes the room that is left for the lines.
    this.explain();
    this.size = [this.lines.clientWidth, this.lines.clientHeight];
    const [width, height] = this.size;
    const context = blank(this.allCanvas, width, height);
    this.paint(context, state.order, false);

    // The dashed line of the mean.
    context.globalAlpha = 0.25;
    context.fillStyle = theme.added;
    for (let x = 0; x < width; x += 7) context.fillRect(x, this.meanDepth * height, 3, 1);
    this.drawSelection();
  }

  /** Draw the ranges and the selected lines. A moving brush gets fewer lines until it rests. */
  drawSelection(moving = false) {
    if (state.source !== this) this.ranges.clear();
    for (const [j, rail] of this.rails.entries()) {
      const band = rail.firstChild;
      const [from, to] = this.ranges.get(j) ?? [0, 0];
      band.hidden = !this.ranges.has(j);
      band.style.top = `${100 * from}%`;
      band.style.height = `${100 * (to - from)}%`;
    }
    let mostLines = this.mostLines;
    if (moving) mostLines = Math.max(mostLines * MOVING_SHARE, LEAST_MOVING_LINES);
    this.paint(blank(this.selectedCanvas, ...this.size), state.selectedRows, true, mostLines);
  }
}
