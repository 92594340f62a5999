// A 2-D panel. The axes and the columns are SVG; the rows lie on two canvases below.
// One canvas holds all rows and the other the selected ones, so a brush redraws only the second.

import { frameOf, guidesOf } from "./axes.js";
import { brush } from "./brush.js";
import { cellText, data, extent, rowName } from "./data.js";
import { blank, box, button, card, element, pointerIn, showTip, svg } from "./dom.js";
import { drawLinks, drawPoints, RADIUS } from "./marks.js";
import { placeNames } from "./names.js";
import { offerSvg, rowLayers, textsAt } from "./picture.js";
import { on, state } from "./state.js";
import { theme } from "./theme.js";

const MOST_NAMED = 30; // With more rows and columns than this, the rows go unnamed,
const MOST_NAMED_SELECTED = 8; // unless this many or fewer are selected.
const MOST_AVOIDED = 300; // Names keep off up to this many points; beyond, they get a background.
const NOTE_HEIGHT = 15; // pixels kept free of names, for the note on what is left out
const REACH = Math.max(RADIUS + 4, 8); // pixels from the pointer within which a mark is hit
const LEAST_REACH = 3;
const NARROWEST = 1e-9; // the least width of a zoomed range, as a share of the size of its ends

/**
 * A scene is what a plane shows. Points are [x, y] in the units of the data.
 * @typedef {object} Scene
 * @property {Float64Array} x - The rows' horizontal coordinates.
 * @property {Float64Array} y - The rows' vertical coordinates.
 * @property {number[][]} bounds - More x values and more y values to keep in view.
 * @property {number} pad - The share of each range that is added at both ends.
 * @property {boolean} equal - Whether a unit is as long on one axis as on the other.
 * @property {object} margin - The pixels `left`, `right`, `top` and `bottom` of the field.
 * @property {string[]} [titles] - The titles of the axes.
 * @property {boolean[]} ticks - Whether each axis has ticks.
 * @property {number[][][]} guides - Lines, each a list of points.
 * @property {object[]} marks - The fit's columns, each as {name, tip, tail, arrow, ink}.
 * @property {object[]} [captions] - Names that are placed like those of marks, with no mark.
 * @property {object[]} columns - The columns of the table that a row's tooltip lists.
 * @property {string[]} notes - The sentences below the panel.
 */

/** The margin of a scene that has no ticks or titles. */
export const BARE_MARGIN = { left: 1, right: 1, top: 1, bottom: 1 };

/** Find the range of the values, widened at both ends by a share of its length. */
function paddedRange(values, share) {
  const [low, high] = extent(values);
  const pad = (high - low) * share || Math.abs(high) * share || 1;
  return [low - pad, high + pad];
}

/** Widen one range about its middle, so that a pixel is the same length on both axes. */
function equallyScaled(ranges, lengths) {
  const unitsPerPixel = Math.max(...ranges.map(([low, high], a) => (high - low) / lengths[a]));
  return ranges.map(([low, high], a) => {
    const span = unitsPerPixel * lengths[a];
    return [(low + high - span) / 2, (low + high + span) / 2];
  });
}

function crowdingNote(count) {
  if (!count) return "";
  const subject = count > 1 ? "names have" : "name has";
  return `${count} ${subject} no room: hover or zoom.`;
}

/** The base of the fit, cube and map panels. Each has an `open()` that passes a Scene to `show`. */
export class Plane {
  constructor(className, title) {
    // The rows' places in pixels. A hidden row has NaN for its px.
    this.px = new Float32Array(data.size);
    this.py = new Float32Array(data.size);

    this.plot = svg("svg", { class: "plot" });
    const brushLayer = svg("svg", { class: "brush" }, svg("polygon"));
    this.gestures(brushLayer);
    this.allCanvas = element("canvas", { className: "all" });
    this.selectedCanvas = element("canvas", { className: "lit" });
    this.names = box(data.size > MOST_AVOIDED ? "names backed" : "names");
    this.omitted = box("omitted");
    this.lowerField = box("field", this.allCanvas, this.selectedCanvas);
    this.upperField = box("field", this.names, this.omitted, brushLayer);
    this.resetButton = button("Reset zoom", () => this.layOut());
    this.resetButton.className = "reset";
    this.resetButton.hidden = true;
    this.stage = box("stage", this.lowerField, this.plot, this.upperField, this.resetButton);
    this.card = card(className, title, this.stage, "planes");
    offerSvg(this.card, () => this.picture());

    this.stage.onpointermove = (event) => showTip(event, event.buttons ? null : this.tipAt(event));
    this.stage.onpointerleave = (event) => showTip(event, null);
    // A plane has no ranges, and nothing to redraw, until it is first shown.
    on("select", () => {
      if (this.ranges) this.drawSelection();
    });
    on("style", () => {
      if (this.ranges) this.draw();
    });
    new ResizeObserver(() => this.resize()).observe(this.stage);
  }

  /** Attach what dragging and clicking do. */
  gestures(layer) {
    brush(this, layer);
  }

  show(scene) {
    this.scene = scene;
    this.card.say(...scene.notes);
    this.layOut();
  }

  resize() {
    if (this.scene) this.layOut(this.zoomedRanges);
  }

  /** Size the field, fit the axes to `zoomedRanges` or else to the whole scene, and draw. */
  layOut(zoomedRanges = null) {
    const { equal, margin } = this.scene;
    this.width = Math.max(this.stage.clientWidth - margin.left - margin.right, 1);
    this.height = Math.max(this.stage.clientHeight - margin.top - margin.bottom, 1);
    for (const { style } of [this.lowerField, this.upperField]) {
      style.left = `${margin.left}px`;
      style.top = `${margin.top}px`;
      style.width = `${this.width}px`;
      style.height = `${this.height}px`;
    }
    const ranges = zoomedRanges ?? this.wholeRanges();
    this.ranges = equal ? equallyScaled(ranges, [this.width, this.height]) : ranges;
    this.zoomedRanges = zoomedRanges;
    this.resetButton.hidden = !zoomedRanges;
    this.plot.dataset.ranges = JSON.stringify(this.ranges);
    this.draw();
  }

  wholeRanges() {
    const { x, y, bounds, pad } = this.scene;
    return [x, y].map((values, a) => paddedRange([...extent(values), ...bounds[a]], pad));
  }

  /** Show what lay between two corners, in pixels, when the axes had the ranges given. */
  zoom([x0, y0], [x1, y1], [[left, right], [bottom, top]]) {
    const xRange = extent([x0, x1].map((x) => left + (x / this.width) * (right - left)));
    const yRange = extent([y0, y1].map((y) => top - (y / this.height) * (top - bottom)));
    const isWideEnough = ([low, high]) => high - low > NARROWEST * Math.max(-low, high);
    if (this.scene.equal) {
      if (isWideEnough(xRange) || isWideEnough(yRange)) this.layOut([xRange, yRange]);
    } else if (isWideEnough(xRange)) {
      // A fit of one axis zooms only along it.
      this.layOut([xRange, [bottom, top]]);
    }
  }

  /** Build the SVG of the frame, with the elements `below` under the guides and `above` on top. */
  framed(below = [], above = []) {
    const { width, height, scene } = this;
    const field = svg("svg", { width, height }, ...below, ...guidesOf(this), ...above);
    const transform = `translate(${scene.margin.left} ${scene.margin.top})`;
    return svg("g", { transform }, field, ...frameOf(this));
  }

  /** Build the whole panel as SVG, for saving. */
  picture() {
    const rows = rowLayers(this.paint.bind(this));
    const leaders = this.names.firstChild.cloneNode(true);
    const names = textsAt(this.names, this.names.querySelectorAll("span"));
    const parts = [this.framed(rows, [leaders, ...names])];
    return { width: this.stage.clientWidth, height: this.stage.clientHeight, parts };
  }

  /** Convert a point of the data to pixels from the field's top left corner. */
  pixel(x, y) {
    const [[left, right], [bottom, top]] = this.ranges;
    return [((x - left) / (right - left)) * this.width, ((top - y) / (top - bottom)) * this.height];
  }

  /** Tell whether a pixel lies in the field. */
  shows(x, y) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  draw() {
    const { x, y } = this.scene;
    for (let row = 0; row < data.size; row++) {
      const shownX = state.isHidden[row] ? Number.NaN : x[row];
      [this.px[row], this.py[row]] = this.pixel(shownX, y[row]);
    }
    this.plot.replaceChildren(this.framed());
    const context = blank(this.allCanvas, this.width, this.height);
    this.linkNote = this.paint(context, state.order, false);
    this.drawSelection();
  }

  /** Redraw what depends on the selection: its rows, the names, and the note on what is left out. */
  drawSelection() {
    const context = blank(this.selectedCanvas, this.width, this.height);
    const linkNote = state.mask ? this.paint(context, state.selectedRows, true) : this.linkNote;
    const avoidedRows = data.size <= MOST_AVOIDED ? state.order : [];
    const points = avoidedRows.map((row) => ({ x: this.px[row], y: this.py[row] }));
    const names = [...this.markNames(), ...this.rowNames()].filter(({ x, y }) => this.shows(x, y));
    const room = [this.width, this.height - NOTE_HEIGHT];
    const nUnplaced = placeNames(this.names, names, points, room);
    // This lies over the plot: in the caption it would resize the panel under a moving brush.
    this.omitted.textContent = [linkNote, crowdingNote(nUnplaced)].filter(Boolean).join(" ");
  }

  /** Draw rows and their links. Returns a sentence if the links were too many to draw. */
  paint(context, rows, highlighted) {
    const note = drawLinks(context, this, highlighted);
    drawPoints(context, this, rows, highlighted);
    return note;
  }

  /** List the names of the captions and columns, in order of priority. */
  markNames() {
    const { captions = [], marks } = this.scene;
    const names = [...captions, ...marks].map(({ name, tip, tail, ink }) => {
      const [x, y] = this.pixel(...tip);
      const [x0, y0] = this.pixel(...tail);
      return { text: name, x, y, angle: Math.atan2(y - y0, x - x0), ink: theme[ink] };
    });
    // Constraints and supplementary columns come first: they are few, and were asked for.
    const rank = ({ ink }) => (ink === theme.column ? 1 : 0);
    return names.sort((a, b) => rank(a) - rank(b));
  }

  /** List the names of the selected rows if those are few, or else of all rows if those are. */
  rowNames() {
    const namesAll = data.labelled && data.size + this.scene.marks.length <= MOST_NAMED;
    let rows = namesAll ? state.order : [];
    const mostSelected = rows.length || MOST_NAMED_SELECTED;
    if (state.mask && state.selectedRows.length <= mostSelected) rows = state.selectedRows;
    return rows.map((row) => ({
      text: rowName(row),
      x: this.px[row],
      y: this.py[row],
      ink: theme.added,
      ...this.nameStyle(row),
    }));
  }

  /** Say where a row's name should go: by default, above its point. */
  nameStyle() {
    return { angle: -Math.PI / 2 };
  }

  /** Find the row nearest to a pixel, or -1 if none is within reach. */
  rowAt(x, y) {
    let nearest = -1;
    let leastSquared = REACH ** 2;
    for (let row = 0; row < data.size; row++) {
      const squared = (this.px[row] - x) ** 2 + (this.py[row] - y) ** 2;
      if (squared < leastSquared) {
        nearest = row;
        leastSquared = squared;
      }
    }
    return nearest;
  }

  /** List the tooltip's lines for the column or row under the pointer, or null if there is none. */
  tipAt(event) {
    const [x, y] = pointerIn(this.lowerField, event);
    if (!this.ranges || !this.shows(x, y)) return null;
    const distanceTo = ([x1, y1]) => Math.hypot(x1 - x, y1 - y);
    const row = this.rowAt(x, y);

    // A column wins if it is nearer than the row, or right under the pointer.
    let reach = REACH;
    if (row >= 0) reach = Math.max(distanceTo([this.px[row], this.py[row]]), LEAST_REACH);
    const mark = this.scene.marks.find(({ tip }) => distanceTo(this.pixel(...tip)) < reach);
    if (mark) return [mark.name];
    if (row < 0) return null;

    const columns = [...new Set([state.column, ...this.scene.columns])].filter(Boolean);
    const line = (column) => `${column.name}: ${cellText(column, row) || data.inks.missing.name}`;
    return [rowName(row), ...columns.map(line)];
  }
}
