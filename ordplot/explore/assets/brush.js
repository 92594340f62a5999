// The gestures on a plane: selecting by box, lasso or click, and zooming and panning.

import { extent } from "./data.js";
import { displacement, onDrag } from "./dom.js";
import { pick, select, state } from "./state.js";

/** List the corners of the shape that a drag has drawn: the lasso's path, or a box. */
function outlineOf(path) {
  if (state.tool === "lasso") return path;
  const [x0, y0] = path[0];
  const [x1, y1] = path.at(-1);
  return [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
}

/**
 * Make the test of whether a pixel is inside an outline.
 * It is inside if a ray to its right crosses an odd number of edges. The edges are filed by line of
 * pixels beforehand, so that each test looks at only a few.
 */
function enclosure(outline) {
  const [top, bottom] = extent(outline.map(([, y]) => y));
  const edges = Array.from({ length: Math.floor(bottom - top) + 1 }, () => []);
  outline.forEach(([x0, y0], i) => {
    const [x1, y1] = outline.at(i - 1);
    const last = Math.floor(Math.max(y0, y1) - top);
    for (let line = Math.floor(Math.min(y0, y1) - top); line <= last; line++) {
      edges[line].push({ x0, y0, y1, slope: (x1 - x0) / (y1 - y0) });
    }
  });
  return (x, y) => {
    if (!(y >= top && y <= bottom)) return false;
    let inside = false;
    for (const { x0, y0, y1, slope } of edges[Math.floor(y - top)]) {
      const spansLine = y0 > y !== y1 > y;
      if (spansLine && x < x0 + slope * (y - y0)) inside = !inside;
    }
    return inside;
  };
}

/** Begin a drag that zooms or pans. `shape` is the polygon that shows its outline. */
function zoomGesture(plane, shape) {
  const { ranges, width, height } = plane;
  const panning = state.tool === "pan";
  const cancel = () => shape.setAttribute("points", "");
  return {
    move(path) {
      const [dx, dy] = displacement(path);
      if (panning) plane.zoom([-dx, -dy], [width - dx, height - dy], ranges);
      else shape.setAttribute("points", outlineOf(path).join(" "));
    },
    end(path, dragged) {
      cancel();
      if (dragged && !panning) plane.zoom(path[0], path.at(-1), ranges);
    },
    cancel,
  };
}

/** Begin a drag or click that selects. With Shift it adds to the selection. */
function selectionGesture(plane, shape, down) {
  const maskBefore = state.mask;
  const selectWithin = (path, moving) => {
    const outline = outlineOf(path);
    const isInside = enclosure(outline);
    const { px, py } = plane;
    const test = (row) => isInside(px[row], py[row]) && plane.shows(px[row], py[row]);
    shape.setAttribute("points", moving ? outline.join(" ") : "");
    select(test, { keep: down.shiftKey ? maskBefore : null, moving });
  };
  return {
    move: (path) => selectWithin(path, true),
    end(path, dragged) {
      const row = plane.rowAt(...path[0]);
      if (dragged) selectWithin(path, false);
      else if (row >= 0) pick(row, down);
      else if (!down.shiftKey) select(null);
      // An empty selection would leave every row greyed out.
      if (state.mask && !state.selectedRows.length) select(null);
    },
    cancel() {
      shape.setAttribute("points", "");
      select(maskBefore ? (row) => maskBefore[row] : null);
    },
  };
}

/** Make drags on `layer` apply the chosen tool to a plane. */
export function brush(plane, layer) {
  const shape = layer.firstChild;
  onDrag(layer, (down) => {
    if (state.tool === "zoom" || state.tool === "pan") return zoomGesture(plane, shape);
    return selectionGesture(plane, shape, down);
  });
}
