// The geographic map. It has no tiles: only the outlines or places that it was given.
// Shapes arrive on a grid whose cells have the side `map.cell`. One with no row has row -1.

import { extent } from "./data.js";
import { drawLinks, drawPoints } from "./marks.js";
import { BARE_MARGIN, Plane } from "./plane.js";
import { state } from "./state.js";
import { theme } from "./theme.js";

// Borders swamp small areas, and are too slow to redraw by the thousand under a moving brush.
const MOST_EDGED = 3500;
const MOST_EDGED_SELECTED = 300;
const HIT_PIXELS = 4; // how near to a line the pointer must be

/**
 * Decode a path, which is a first vertex and then steps, as x, y, dx, dy, and so on.
 * Vertices are counted from the map's own origin, so that single precision is enough.
 */
function vertices(steps, [x0, y0]) {
  const points = [[steps[0] - x0, steps[1] - y0]];
  for (let k = 2; k < steps.length; k += 2) {
    const [x, y] = points.at(-1);
    points.push([x + steps[k], y + steps[k + 1]]);
  }
  return points;
}

/** Make a canvas path that keeps its SVG text as `d`, for saving. */
const savablePath = (d) => Object.assign(new Path2D(d), { d });

/** Turn a shape into paths of `areas` and of `lines` (or null), with its x and y `spans`. */
function traceShape({ row, parts }, origin) {
  let areas = "";
  let lines = "";
  const xEnds = [];
  const yEnds = [];
  for (const { kind, paths } of parts) {
    for (const steps of paths) {
      const points = vertices(steps, origin);
      const d = `M${points.join("L")}`;
      if (kind === "area") areas += `${d}Z`;
      else if (kind === "point")
        lines += `${d}h1`; // A short line with round caps is a dot.
      else lines += d;
      xEnds.push(...extent(points.map(([x]) => x)));
      yEnds.push(...extent(points.map(([, y]) => y)));
    }
  }
  return {
    row,
    areas: savablePath(areas),
    lines: lines ? savablePath(lines) : null,
    spans: [extent(xEnds), extent(yEnds)],
  };
}

/** Tell whether a point of the grid is in a shape's areas or on its lines. */
function shapeHolds(context, { spans, areas, lines }, point, slack) {
  const isNear = spans.every(
    ([low, high], a) => point[a] >= low - slack && point[a] <= high + slack,
  );
  if (!isNear) return false;
  if (context.isPointInPath(areas, ...point, "evenodd")) return true;
  return lines !== null && context.isPointInStroke(lines, ...point);
}

export class MapPanel extends Plane {
  constructor(map) {
    super("map", "Map");
    this.map = map;
    this.origin = map.shapes[0]?.parts[0].paths[0].slice(0, 2);
    this.shapes = map.shapes.map((shape) => traceShape(shape, this.origin));
    this.byRow = new Map(this.shapes.map((shape) => [shape.row, shape]));
  }

  open() {
    const { x, y, notes } = this.map;
    this.show({
      x,
      y,
      notes,
      marks: [],
      guides: [],
      columns: [],
      equal: true,
      pad: this.shapes.length ? 0.02 : 0.06,
      ticks: [false, false],
      margin: BARE_MARGIN,
      bounds: [this.shapeBounds(0), this.shapeBounds(1)],
    });
  }

  /** Find the range of all shapes along x (0) or y (1), in the units of the data. */
  shapeBounds(side) {
    if (!this.origin) return [];
    const span = extent(this.shapes.flatMap(({ spans }) => spans[side]));
    return span.map((end) => (end + this.origin[side]) * this.map.cell);
  }

  /** Find the pixel (x0, y0) of the map's origin, and the `scale` in pixels to a cell. */
  grid() {
    const [left, right] = this.ranges[0];
    const { cell } = this.map;
    const [x0, y0] = this.pixel(this.origin[0] * cell, this.origin[1] * cell);
    return { x0, y0, scale: (cell * this.width) / (right - left) };
  }

  paint(context, rows, highlighted) {
    if (this.shapes.length) this.paintShapes(context, rows, highlighted);
    const note = drawLinks(context, this, highlighted);
    const shapelessRows = rows.filter((row) => !this.byRow.has(row));
    drawPoints(context, this, shapelessRows, highlighted);
    return note;
  }

  /** Draw the rows' shapes. Unless they are the selection, shapes with no row lie below in grey. */
  paintShapes(context, rows, highlighted) {
    const { x0, y0, scale } = this.grid();
    const hasBorders = rows.length <= (highlighted ? MOST_EDGED_SELECTED : MOST_EDGED);
    const paintShape = ({ areas, lines }, areaInk, lineInk) => {
      context.fillStyle = areaInk;
      context.globalAlpha = highlighted ? 0.95 : 0.78;
      context.fill(areas, "evenodd");
      context.globalAlpha = 1;
      if (hasBorders) {
        context.strokeStyle = theme.paper;
        context.lineWidth = 0.8 / scale;
        context.stroke(areas);
      }
      if (lines) {
        context.strokeStyle = lineInk;
        context.lineWidth = 3 / scale;
        context.stroke(lines);
      }
    };

    context.save();
    context.transform(scale, 0, 0, -scale, x0, y0);
    context.lineJoin = "bevel";
    context.lineCap = "round";
    if (!highlighted) {
      const background = this.shapes.filter(({ row }) => row < 0);
      for (const shape of background) paintShape(shape, theme.rule, theme.guide);
    }
    for (const row of rows) {
      const shape = this.byRow.get(row);
      if (shape) paintShape(shape, state.inks[row], state.inks[row]);
    }
    context.restore();
  }

  nameStyle(row) {
    return { ...super.nameStyle(), area: this.byRow.has(row) };
  }

  /** Find the row at a pixel: one drawn as a point comes first, then the shape that lies there. */
  rowAt(x, y) {
    const nearest = super.rowAt(x, y);
    const isPoint = nearest >= 0 && !this.byRow.has(nearest);
    if (isPoint || !this.shapes.length) return nearest;

    const { x0, y0, scale } = this.grid();
    const point = [(x - x0) / scale, (y0 - y) / scale];
    const slack = HIT_PIXELS / scale;
    const context = this.selectedCanvas.getContext("2d");
    context.save();
    context.resetTransform();
    context.lineWidth = 2 * slack;
    const isShown = ({ row }) => row >= 0 && !state.isHidden[row];
    const under = this.shapes.find(
      (shape) => isShown(shape) && shapeHolds(context, shape, point, slack),
    );
    context.restore();
    return under?.row ?? nearest;
  }
}
