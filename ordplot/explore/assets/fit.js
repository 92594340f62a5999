// The panel of one fit.

import { Cube } from "./cube.js";
import { data, extent } from "./data.js";
import { chooser } from "./dom.js";
import { drawSegment } from "./marks.js";
import { Plane } from "./plane.js";
import { Player } from "./player.js";
import { state } from "./state.js";

/** Choose the margins, in pixels, that leave room for the titles and for any ticks. */
function marginFor(hasTicks, isOneAxis) {
  const margin = { left: 26, right: 8, top: 6, bottom: 22 };
  if (hasTicks) {
    margin.left = 52;
    margin.bottom = 36;
  }
  if (isOneAxis) margin.left = 6;
  return margin;
}

/** A biplot of two axes of a fit, or a strip if it has only one. It may own a player and a cube. */
export class FitPanel extends Plane {
  constructor(panel) {
    super("fit", panel.name);
    this.panel = panel;
    this.axes = [...panel.start]; // the horizontal axis, then the vertical if there is one
    this.hollow = panel.hollow.length ? new Set(panel.hollow) : null;
    this.choosers = this.axisChoosers();
    this.card.bar.firstChild.after(...this.choosers);
    if (panel.film) {
      this.player = new Player(panel.film, panel.axes.length, () => this.showIteration());
      this.card.caption.before(this.player.controls);
    }
    if (panel.cube) this.cube = new Cube(panel, this.card.bar, (axis) => this.along(axis));
  }

  /** Build the two menus of axes, or none if there is no choice. */
  axisChoosers() {
    const { name, axes } = this.panel;
    if (axes.length <= 2) return [];
    const titles = axes.map(({ column }) => data.columns[column].name.replace(`${name}: `, ""));
    return ["Horizontal axis", "Vertical axis"].map((label, side) => {
      const onchange = (event) => this.choose(side, event.target.selectedIndex);
      return chooser(label, titles, this.axes[side], onchange);
    });
  }

  /** Put an axis on side 0 (horizontal) or 1. If the other side has it, the two swap. */
  choose(side, axis) {
    const otherSide = 1 - side;
    if (this.axes[otherSide] === axis) this.axes[otherSide] = this.axes[side];
    this.axes[side] = axis;
    for (const [k, menu] of this.choosers.entries()) menu.selectedIndex = this.axes[k];
    this.show(this.buildScene());
  }

  columnOf(axis) {
    return data.columns[this.panel.axes[axis].column];
  }

  /** Get the rows' coordinates on an axis. A strip has no second axis, and uses a band instead. */
  along(axis) {
    if (axis === undefined) return this.panel.band;
    return this.player?.along(axis) ?? this.columnOf(axis).values;
  }

  /** Move the rows to the player's iteration, and keep the ranges as they are. */
  showIteration() {
    this.scene.x = this.along(this.axes[0]);
    this.scene.y = this.along(this.axes[1]);
    this.draw();
    this.cube?.open();
  }

  open() {
    this.show(this.buildScene());
    this.cube?.open();
  }

  buildScene() {
    const { panel, axes } = this;
    const isOneAxis = axes.length === 1;
    // The data hold each pair of axes once, with the lower axis first.
    const isSwapped = axes[0] > axes[1];
    const oriented = (pair) => (isSwapped ? [pair[1], pair[0]] : pair);
    const plane = panel.planes[oriented(axes).join()];
    const circle = plane.circle.map(oriented);
    const marks = plane.marks.map((mark) => ({
      ...mark,
      tip: oriented(mark.tip),
      tail: [0, isOneAxis ? mark.tip[1] : 0],
      ink: mark.own ? "column" : "added",
    }));
    const columns = axes.map((axis) => this.columnOf(axis));

    const keptInView = [...marks.map(({ tip }) => tip), ...circle];
    if (panel.spokes || marks.some(({ arrow }) => arrow)) keptInView.push([0, 0]);
    const bounds = [0, 1].map((side) => {
      const values = keptInView.map((point) => point[side]);
      // An early iteration may fill less of the panel than the last one will.
      if (!isOneAxis) values.push(...extent(columns[side].values));
      return values;
    });

    return {
      x: this.along(axes[0]),
      y: this.along(axes[1]),
      bounds,
      titles: axes.map((axis) => panel.axes[axis].title),
      columns,
      ticks: [panel.ticks, panel.ticks && !isOneAxis],
      margin: marginFor(panel.ticks, isOneAxis),
      guides: circle.length ? [circle] : [],
      notes: [...plane.notes, ...panel.notes, ...(panel.film?.notes ?? [])],
      marks,
      equal: !isOneAxis,
      pad: 0.08,
    };
  }

  paint(context, rows, highlighted) {
    if (this.panel.spokes) this.paintSpokes(context, rows);
    return super.paint(context, rows, highlighted);
  }

  /** Draw a line from the origin to each row, as suits rows that stand for variables. */
  paintSpokes(context, rows) {
    const [x0, y0] = this.pixel(0, 0);
    context.globalAlpha = 1;
    context.lineWidth = 1.2;
    for (const row of rows) {
      const startY = this.scene.equal ? y0 : this.py[row];
      context.strokeStyle = state.inks[row];
      drawSegment(context, x0, startY, this.px[row], this.py[row]);
    }
  }

  /** Put the name of a spoke beyond its end. */
  nameStyle(row) {
    if (!this.panel.spokes) return super.nameStyle();
    const [x0, y0] = this.pixel(0, 0);
    return { angle: Math.atan2(this.py[row] - y0, this.px[row] - x0) };
  }
}
