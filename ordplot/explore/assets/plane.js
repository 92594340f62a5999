// A 2-D panel. Plotly gives the axes, the columns, zoom and pan; the rows lie on canvases below.

import { brush } from "./brush.js";
import { cellText, data, extent, rowName } from "./data.js";
import { blank, box, button, card, element, FONT, plotlyText, pointerIn, showTip } from "./dom.js";
import { drawLinks, drawPoints, RADIUS } from "./marks.js";
import { placeNames } from "./names.js";
import { on, state } from "./state.js";

const MOST_NAMED = 30;
const MOST_NAMED_LIT = 8;
const MOST_AVOIDED = 300;
const NOTE_HEIGHT = 15;
const REACH = Math.max(RADIUS + 4, 8);
const dragmode = () => (state.tool === "zoom" || state.tool === "pan" ? state.tool : false);

function padded(values, share) {
  const [low, high] = extent(values);
  const pad = (high - low) * share || Math.abs(high) * share || 1;
  return [low - pad, high + pad];
}

/**
 * `show` takes a scene: the rows' `x` and `y`, `bounds` (more x and y to keep in view), `titles`,
 * `ticks` and `zero` (a pair each), `equal`, `margin`, plotly `traces`, named `marks`, and `notes`.
 */
export class Plane {
  constructor(className, title) {
    this.px = new Float32Array(data.size);
    this.py = new Float32Array(data.size);
    this.plot = box("plot");
    this.all = element("canvas", { className: "all" });
    this.lit = element("canvas", { className: "lit" });
    this.names = box(data.size > MOST_AVOIDED ? "names backed" : "names");
    this.omitted = box("omitted");
    this.fields = [
      box("field", this.all, this.lit),
      box("field", this.names, this.omitted, brush(this)),
    ];
    this.stage = box("stage", this.fields[0], this.plot, this.fields[1]);
    this.card = card(className, title, this.stage);
    this.reset = Object.assign(
      button("Reset zoom", () => this.frame()),
      { className: "reset", hidden: true },
    );
    this.stage.append(this.reset);
    this.stage.onpointermove = (event) => showTip(event, event.buttons ? null : this.tipAt(event));
    this.stage.onpointerleave = (event) => showTip(event, null);
    on("select", () => this.ranges && this.drawLit());
    on("style", () => this.ranges && this.draw());
    on("tool", () => Plotly.relayout(this.plot, { dragmode: dragmode() }));
  }

  async show(scene) {
    const first = !this.scene;
    this.scene = scene;
    this.card.say(...scene.notes);
    await this.frame();
    if (!first) return;
    this.plot.on("plotly_relayout", (change) => this.follow(change));
    this.plot.on("plotly_relayouting", (change) => this.follow(change));
    new ResizeObserver(() => this.resize()).observe(this.stage);
  }

  resize() {
    const { width, height } = this.plot.layout;
    if (width === this.stage.clientWidth && height === this.stage.clientHeight) return;
    this.frame(this.reset.hidden ? null : this.ranges);
  }

  /** Lay out the axes around everything in the scene, or around the ranges given. */
  async frame(kept = null) {
    const { x, y, bounds, titles, ticks, zero, equal, margin, pad, traces } = this.scene;
    const [width, height] = [this.stage.clientWidth, this.stage.clientHeight];
    this.width = Math.max(width - margin.l - margin.r, 1);
    this.height = Math.max(height - margin.t - margin.b, 1);
    for (const field of this.fields) {
      field.style = `left:${margin.l}px;top:${margin.t}px;width:${this.width}px;height:${this.height}px`;
    }
    let ranges = kept ?? [x, y].map((values, a) => padded([...extent(values), ...bounds[a]], pad));
    if (equal) {
      const lengths = [this.width, this.height];
      const unit = Math.max(...ranges.map(([low, high], a) => (high - low) / lengths[a]));
      ranges = ranges.map(([low, high], a) =>
        [-1, 1].map((side) => (low + high + side * unit * lengths[a]) / 2),
      );
    }
    const axis = (a) => ({
      range: [...ranges[a]],
      title: { text: plotlyText(titles?.[a] ?? ""), standoff: 6, font: { size: 12 } },
      visible: Boolean(titles),
      showticklabels: ticks[a],
      ticks: ticks[a] ? "outside" : "",
      zeroline: zero[a],
      zerolinecolor: "#1d232a26",
      showgrid: false,
      showline: true,
      mirror: true,
      ticklen: 3,
      nticks: 7,
      tickangle: 0,
      linecolor: "#c5ccd4",
      tickcolor: "#c5ccd4",
      automargin: false,
      exponentformat: "SI",
    });
    const layout = {
      width,
      height,
      margin: { ...margin, autoexpand: false },
      showlegend: false,
      hovermode: false,
      paper_bgcolor: "#fff0",
      plot_bgcolor: "#fff0",
      dragmode: dragmode(),
      font: { family: FONT, size: 10.5, color: "#3d4752" },
      xaxis: axis(0),
      yaxis: { ...axis(1), ...(equal ? { scaleanchor: "x" } : { fixedrange: true }) },
    };
    this.reset.hidden = !kept;
    this.ranges = ranges;
    this.draw();
    await Plotly.react(this.plot, traces, layout, {
      displayModeBar: false,
      doubleClick: false,
      showTips: false,
      showAxisDragHandles: false,
    });
  }

  /** Keep up with plotly's zoom and pan. A zoom box that is still being drawn changes nothing. */
  follow(change) {
    if (!Object.keys(change).some((key) => key.includes("range"))) return;
    const settled = [this.plot.layout.xaxis.range, this.plot.layout.yaxis.range];
    this.ranges = ["xaxis", "yaxis"].map((name, a) =>
      settled[a].map((end, k) =>
        state.tool === "pan" ? (change[`${name}.range[${k}]`] ?? end) : end,
      ),
    );
    this.reset.hidden = false;
    this.draw();
  }

  pixel(x, y) {
    const [[left, right], [bottom, top]] = this.ranges;
    return [((x - left) / (right - left)) * this.width, ((top - y) / (top - bottom)) * this.height];
  }

  shows(x, y) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  draw() {
    const { x, y } = this.scene;
    for (let row = 0; row < data.size; row++)
      [this.px[row], this.py[row]] = this.pixel(x[row], y[row]);
    this.linkNote = this.paint(blank(this.all, this.width, this.height), state.order, false);
    this.drawLit();
  }

  drawLit() {
    const context = blank(this.lit, this.width, this.height);
    const linkNote = state.mask ? this.paint(context, state.lit, true) : this.linkNote;
    const rows = data.size <= MOST_AVOIDED ? state.order : [];
    const points = rows.map((row) => ({ x: this.px[row], y: this.py[row] }));
    const room = [this.width, this.height - NOTE_HEIGHT];
    const crowded = placeNames(this.names, this.named(), points, room);
    const hidden =
      crowded && `${crowded} ${crowded > 1 ? "names have" : "name has"} no room: hover or zoom.`;
    // This lies over the plot: in the caption it would resize the panel under a moving brush.
    this.omitted.textContent = [linkNote, hidden].filter(Boolean).join(" ");
  }

  paint(context, rows, lit) {
    const note = drawLinks(context, this, lit);
    drawPoints(context, this, rows, lit);
    return note;
  }

  /** The columns, and the rows if they are few or if few are selected. */
  named() {
    const all =
      data.labelled && data.size + this.scene.marks.length <= MOST_NAMED ? state.order : [];
    const few = state.mask && state.lit.length <= (all.length || MOST_NAMED_LIT);
    const rows = (few ? state.lit : all).map((row) => ({
      text: rowName(row),
      x: this.px[row],
      y: this.py[row],
      ink: data.inks.added,
      ...this.nameStyle(row),
    }));
    const marks = this.scene.marks.map(({ name, tip, tail, ink }) => {
      const [[x, y], [x0, y0]] = [this.pixel(...tip), this.pixel(...tail)];
      return { text: name, x, y, angle: Math.atan2(y - y0, x - x0), ink };
    });
    // Constraints and supplementary columns are few, and were asked for.
    marks.sort((a, b) => (a.ink === data.inks.column) - (b.ink === data.inks.column));
    return [...marks, ...rows].filter(({ x, y }) => this.shows(x, y));
  }

  nameStyle() {
    return { angle: -Math.PI / 2 };
  }

  rowAt(x, y) {
    let [nearest, least] = [-1, REACH ** 2];
    for (let row = 0; row < data.size; row++) {
      const squared = (this.px[row] - x) ** 2 + (this.py[row] - y) ** 2;
      if (squared < least) [nearest, least] = [row, squared];
    }
    return nearest;
  }

  tipAt(event) {
    const [x, y] = pointerIn(this.fields[0], event);
    if (!this.ranges || !this.shows(x, y)) return null;
    const away = ([x1, y1]) => Math.hypot(x1 - x, y1 - y);
    const row = this.rowAt(x, y);
    const reach = row < 0 ? REACH : Math.max(away([this.px[row], this.py[row]]), 3);
    const mark = this.scene.marks.find(({ tip }) => away(this.pixel(...tip)) < reach);
    if (mark) return [mark.name];
    if (row < 0) return null;
    const columns = [...new Set([state.column, ...this.scene.columns])].filter(Boolean);
    const line = (column) => `${column.name}: ${cellText(column, row) || data.inks.missing.name}`;
    return [rowName(row), ...columns.map(line)];
  }
}
