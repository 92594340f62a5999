// Three axes in a cube that turns: a plane, onto which they are projected in parallel.

import { clamp, data, extent } from "./data.js";
import { button, displacement, onDrag } from "./dom.js";
import { BARE_MARGIN, Plane } from "./plane.js";
import { pick } from "./state.js";

const RADIANS_A_SECOND = 0.5;
const RADIANS_A_PIXEL = 0.01;
const HALF_SIDE_SHARE = 0.53; // of the longest range: a little over half, so no row is on a face
const UPRIGHT = 2; // the third axis points up

const CORNERS = [];
for (const x of [-1, 1]) {
  for (const y of [-1, 1]) CORNERS.push([x, y, -1], [x, y, 1]);
}

// Each edge runs along one direction, from a corner at -1 to the corner at 1.
const EDGES = [];
for (const corner of CORNERS) {
  for (const direction of [0, 1, 2]) {
    if (corner[direction] < 0) EDGES.push({ direction, ends: [corner, corner.with(direction, 1)] });
  }
}

const dot = (u, v) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];

/** Find the unit vectors in the cube that point right and up on the screen. */
function screenDirections(azimuth, elevation) {
  const cos = Math.cos(azimuth);
  const sin = Math.sin(azimuth);
  const rise = Math.sin(elevation);
  return [
    [cos, sin, 0],
    [-sin * rise, cos * rise, Math.cos(elevation)],
  ];
}

/** Find where to name an axis: midway on its leftmost edge if it is upright, or else its lowest. */
function captionPlace(direction, projectCorner) {
  const side = direction === UPRIGHT ? 0 : 1;
  const edges = EDGES.filter((edge) => edge.direction === direction);
  const midpoints = edges.map(({ ends }) => projectCorner(ends[0].with(direction, 0)));
  return midpoints.sort((p, q) => p[side] - q[side])[0];
}

export class Cube extends Plane {
  /** `along(axis)` gives the rows' places, and `bar` gets the button that shows the cube. */
  constructor(panel, bar, along) {
    super("cube", `${panel.name} in three axes`);
    this.panel = panel;
    this.along = along;
    this.azimuth = 0.65;
    this.elevation = 0.38;
    this.request = 0; // the pending animation frame, or 0 when the cube is still

    const { axes, marks } = panel.cube;
    this.columns = axes.map((axis) => data.columns[panel.axes[axis].column]);
    const spans = this.columns.map(({ values }, a) =>
      extent([0, ...extent(values), ...marks.map(({ tip }) => tip[a])]),
    );
    this.centre = spans.map(([low, high]) => (low + high) / 2);
    this.half = HALF_SIDE_SHARE * Math.max(...spans.map(([low, high]) => high - low)) || 1;
    this.spinner = button("Spin", () => this.spin(!this.request));
    this.card.bar.firstChild.after(this.spinner);
    this.toggle = button("Cube", () => {
      this.reveal(this.card.section.hidden);
      this.open();
    });
    bar.lastChild.before(this.toggle);
    this.reveal(panel.cube.open);
  }

  /** Make a drag turn the cube, and a click select a row. */
  gestures(layer) {
    onDrag(layer, (down) => {
      const { azimuth, elevation } = this;
      this.spin(false);
      return {
        move: (path) => {
          const [dx, dy] = displacement(path);
          this.azimuth = azimuth - RADIANS_A_PIXEL * dx;
          this.elevation = clamp(elevation + RADIANS_A_PIXEL * dy, -Math.PI / 2, Math.PI / 2);
          this.open();
        },
        end: (path, dragged) => {
          const row = this.rowAt(...path[0]);
          if (!dragged && row >= 0) pick(row, down);
        },
        cancel() {},
      };
    });
  }

  reveal(shown) {
    this.card.section.hidden = !shown;
    this.toggle.ariaPressed = shown;
    this.spin(false);
  }

  /** Start or stop the steady turning. */
  spin(turning) {
    let previousTime = null;
    const turn = (now) => {
      const elapsedMs = now - (previousTime ?? now);
      previousTime = now;
      this.azimuth += (RADIANS_A_SECOND * elapsedMs) / 1000;
      this.open();
      this.request = requestAnimationFrame(turn);
    };
    cancelAnimationFrame(this.request);
    this.spinner.ariaPressed = turning;
    this.request = turning ? requestAnimationFrame(turn) : 0;
  }

  /** Project the rows, columns and edges for the present angles, and show them. */
  open() {
    if (this.card.section.hidden) return;
    const { panel, centre, half } = this;
    const screen = screenDirections(this.azimuth, this.elevation);
    const middle = screen.map((way) => dot(way, centre));
    const projected = (point) => screen.map((way, a) => dot(way, point) - middle[a]);
    const projectCorner = (corner) => screen.map((way) => half * dot(way, corner));
    const [xs, ys, zs] = panel.cube.axes.map(this.along);
    const [x, y] = screen.map(([u, v, w], a) =>
      xs.map((_, row) => u * xs[row] + v * ys[row] + w * zs[row] - middle[a]),
    );
    const captions = panel.cube.axes.map((axis, direction) => ({
      name: panel.axes[axis].title,
      tip: captionPlace(direction, projectCorner),
      tail: [0, 0],
      ink: "soft",
    }));
    // Room for half the long diagonal keeps the scale the same at every angle.
    const reach = Math.sqrt(3) * half;
    this.show({
      x,
      y,
      captions,
      bounds: [0, 1].map(() => [-reach, reach]),
      columns: this.columns,
      ticks: [false, false],
      margin: BARE_MARGIN,
      guides: EDGES.map(({ ends }) => ends.map(projectCorner)),
      marks: panel.cube.marks.map((mark) => ({
        ...mark,
        tip: projected(mark.tip),
        tail: projected([0, 0, 0]),
        ink: mark.own ? "column" : "added",
      })),
      notes: ["Drag to turn.", ...panel.cube.notes],
      equal: true,
      pad: 0.01,
    });
  }
}
