// A plane's frame, ticks and titles, and its columns, as SVG.
// Lengths are in pixels from the top left corner of the field, the area inside the frame.

import { svg, svgText } from "./dom.js";
import { theme } from "./theme.js";

const X_TICK_SPACING = 75;
const Y_TICK_SPACING = 50;
const STEP_SLACK = 1.4; // A round step may be this many times shorter than the ideal one.
const HALF_DIGIT_WIDTH = 3;
const ARROWHEAD = "M0 0L-8 3V-3Z";
const TRIANGLE = "M0 -4.5L4 2.5H-4Z";

/** Choose the notation that keeps the labels short, from the largest size on the axis. */
function notationFor(largest) {
  if (largest < 1e-3 || largest >= 1e15) return "scientific";
  if (largest >= 1e4) return "compact";
  return "standard";
}

/** List about `count` ticks as {value, label}, in steps of 1, 2 or 5 times a power of ten. */
function ticksIn([low, high], count) {
  const idealStep = (high - low) / Math.max(count, 2);
  const power = 10 ** Math.floor(Math.log10(idealStep));
  const step = power * [1, 2, 5, 10].find((factor) => STEP_SLACK * factor * power >= idealStep);
  const first = Math.ceil(low / step);
  const last = Math.floor(high / step);
  const format = new Intl.NumberFormat("en", {
    notation: notationFor(Math.max(-low, high)),
    maximumSignificantDigits: 12,
    useGrouping: false,
  });
  return Array.from({ length: last - first + 1 }, (_, k) => {
    const value = (first + k) * step;
    const label = value ? format.format(value).replace("-", "−") : "0";
    return { value, label };
  });
}

function strokedPath(d, stroke, attributes = {}) {
  return svg("path", { d, stroke, fill: "none", ...attributes });
}

function xTicks(plane) {
  const { width, height, ranges, scene } = plane;
  const parts = [];
  for (const { value, label } of ticksIn(ranges[0], width / X_TICK_SPACING)) {
    const [x] = plane.pixel(value, 0);
    parts.push(strokedPath(`M${x} ${height}v3`, theme.edge));
    const isCutOff = x + HALF_DIGIT_WIDTH * label.length > width + scene.margin.right;
    if (isCutOff) continue;
    parts.push(svgText(label, x, height + 15, { class: "xtick", fill: theme.soft }));
  }
  return parts;
}

function yTicks(plane) {
  const style = { class: "ytick", fill: theme.soft, "text-anchor": "end" };
  return ticksIn(plane.ranges[1], plane.height / Y_TICK_SPACING).flatMap(({ value, label }) => {
    const [, y] = plane.pixel(0, value);
    return [strokedPath(`M0 ${y}h-3`, theme.edge), svgText(label, -5, y + 3.5, style)];
  });
}

function axisTitles({ width, height, scene }) {
  const [xtitle, ytitle = ""] = scene.titles;
  const style = { fill: theme.ink, "font-size": 12 };
  const upright = { ...style, class: "ytitle", transform: "rotate(-90)" };
  return [
    svgText(xtitle, width / 2, height + scene.margin.bottom - 7, { ...style, class: "xtitle" }),
    svgText(ytitle, -height / 2, 12 - scene.margin.left, upright),
  ];
}

/** Draw what lies around the field. A scene without titles, such as a map, has no frame. */
export function frameOf(plane) {
  const { width, height, scene } = plane;
  if (!scene.titles) return [];
  const [hasXTicks, hasYTicks] = scene.ticks;
  const parts = [strokedPath(`M0 0H${width}V${height}H0Z`, theme.edge)];
  if (hasXTicks) parts.push(...xTicks(plane));
  if (hasYTicks) parts.push(...yTicks(plane));
  return [...parts, ...axisTitles(plane)];
}

/** Draw one column, as an arrow or as a triangle at its tip. */
function columnMark(plane, { tip, tail, arrow, ink }) {
  const [x, y] = plane.pixel(...tip);
  const head = (d, degrees) =>
    svg("path", { d, fill: theme[ink], transform: `translate(${x} ${y}) rotate(${degrees})` });
  if (!arrow) return [head(TRIANGLE, 0)];
  const [x1, y1] = plane.pixel(...tail);
  const shaft = svg("line", { x1, y1, x2: x, y2: y, stroke: theme[ink], "stroke-width": 1.1 });
  const degrees = (Math.atan2(y - y1, x - x1) * 180) / Math.PI;
  return [shaft, head(ARROWHEAD, degrees)];
}

/** Draw what lies in the field besides the rows: zero lines, guides and columns. */
export function guidesOf(plane) {
  const { width, height, scene } = plane;
  const [hasXTicks, hasYTicks] = scene.ticks;
  const [x0, y0] = plane.pixel(0, 0);
  const zeroLine = (d) => strokedPath(d, theme.ink, { opacity: 0.15 });
  const parts = [];
  if (hasXTicks) parts.push(zeroLine(`M${x0} 0V${height}`));
  if (hasYTicks) parts.push(zeroLine(`M0 ${y0}H${width}`));
  for (const points of scene.guides) {
    const pixels = points.map((point) => plane.pixel(...point));
    parts.push(strokedPath(`M${pixels.join("L")}`, theme.guide, { opacity: 0.7 }));
  }
  return [...parts, ...scene.marks.flatMap((mark) => columnMark(plane, mark))];
}
