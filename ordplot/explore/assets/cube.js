// Three axes in a cube that turns.

import { data, extent, rowName } from "./data.js";
import { box, button, card, element, FONT, plotlyText } from "./dom.js";
import { RADIUS } from "./marks.js";
import { on, state } from "./state.js";

const RADIANS_A_SECOND = 0.5;

function xyz(along) {
  return { type: "scatter3d", x: along(0), y: along(1), z: along(2) };
}

function cloud(coords, rows, marker) {
  const placed = rows.filter((row) => !Number.isNaN(coords[0][row]));
  return {
    ...xyz((a) => placed.map((row) => coords[a][row])),
    mode: "markers",
    hoverinfo: "text",
    text: placed.map((row) => plotlyText(rowName(row))),
    marker: { size: RADIUS + 0.5, color: placed.map((row) => state.inks[row]), ...marker },
  };
}

/** Names in a turning cube would run into each other, so they show on hovering. */
function columnsInSpace(marks) {
  const color = data.inks.column;
  const shafts = (a) => marks.filter(({ arrow }) => arrow).flatMap(({ tip }) => [0, tip[a], null]);
  return [
    { ...xyz(shafts), mode: "lines", hoverinfo: "skip", line: { color, width: 3 } },
    {
      ...xyz((a) => marks.map(({ tip }) => tip[a])),
      mode: "markers",
      hoverinfo: "text",
      text: marks.map(({ name }) => plotlyText(name)),
      marker: { color, size: 3, symbol: "diamond" },
    },
  ];
}

/** All three axes span the same length, so that their units are equal. */
function cubeScene(panel) {
  const { axes, marks } = panel.cube;
  const spans = axes.map((axis, a) =>
    extent([
      0,
      ...extent(data.columns[panel.axes[axis].column].values),
      ...marks.map(({ tip }) => tip[a]),
    ]),
  );
  const half = 0.53 * Math.max(...spans.map(([low, high]) => high - low)) || 1;
  const [xaxis, yaxis, zaxis] = spans.map(([low, high], a) => ({
    range: [(low + high) / 2 - half, (low + high) / 2 + half],
    title: { text: plotlyText(panel.axes[axes[a]].title), font: { size: 12 } },
    showticklabels: false,
    showspikes: false,
    zeroline: false,
    nticks: 6,
    showbackground: true,
    backgroundcolor: "#f3f5f8",
    gridcolor: "#dde2e7",
  }));
  const camera = { eye: { x: 1.3, y: -1.7, z: 0.85 }, center: { x: 0, y: 0, z: -0.14 } };
  return { xaxis, yaxis, zaxis, camera, aspectmode: "cube", dragmode: "turntable" };
}

function spinner(plot) {
  let request = 0;
  const turn = (then) => (now) => {
    const { x, y, z } = plot.layout.scene.camera.eye;
    const angle = Math.atan2(y, x) + (RADIANS_A_SECOND * (now - (then ?? now))) / 1000;
    const radius = Math.hypot(x, y);
    Plotly.relayout(plot, {
      "scene.camera.eye": { x: radius * Math.cos(angle), y: radius * Math.sin(angle), z },
    });
    request = requestAnimationFrame(turn(now));
  };
  const spin = (turning) => {
    cancelAnimationFrame(request);
    control.ariaPressed = turning;
    if (turning) request = requestAnimationFrame(turn(null));
  };
  const control = button("Spin", () => spin(control.ariaPressed !== "true"));
  plot.addEventListener("pointerdown", () => spin(false));
  spin(false);
  return { control, stop: () => spin(false) };
}

/** Adds the cube's card, and to the fit's `bar` the button that shows and hides it. */
export function cube(panel, bar, along) {
  const plot = box("plot");
  const stage = box("stage", plot);
  const view = card("cube", `${panel.name} in three axes`, stage);
  const [scene, spin] = [cubeScene(panel), spinner(plot)];
  const able = () => plot.layout || element("canvas").getContext("webgl");
  const draw = async () => {
    if (view.section.hidden) return;
    spin.control.disabled = !able();
    if (spin.control.disabled)
      return view.say("The cube needs WebGL, which this browser has turned off.");
    view.say("Drag to turn; hover for names.", ...panel.cube.notes);
    const coords = panel.cube.axes.map(along);
    const dim = state.mask ? state.order.filter((row) => !state.mask[row]) : [];
    const traces = [
      cloud(coords, dim, { color: "#c9ced4", opacity: 0.6 }),
      cloud(coords, state.mask ? state.lit : state.order, {}),
      ...columnsInSpace(panel.cube.marks),
    ];
    const layout = {
      width: stage.clientWidth,
      // The height sets the scale, so a tall plot would lose the titles at its sides.
      height: Math.min(stage.clientHeight, 0.85 * stage.clientWidth),
      margin: { l: 0, r: 0, t: 0, b: 0 },
      scene: plot.layout?.scene ?? scene,
      showlegend: false,
      font: { family: FONT, color: "#3d4752" },
    };
    await Plotly.react(plot, traces, layout, { displayModeBar: false, scrollZoom: false });
  };
  const reveal = (shown) => {
    view.section.hidden = !shown;
    toggle.ariaPressed = shown;
    spin.stop();
  };
  const toggle = button("Cube", () => {
    reveal(view.section.hidden);
    draw();
  });
  bar.append(toggle);
  view.bar.append(spin.control);
  reveal(panel.cube.open);
  on("settle", draw);
  on("style", draw);
  new ResizeObserver(() => plot.layout && draw()).observe(stage);
  return { open: draw, move: draw };
}
