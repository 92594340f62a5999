// Rows and their links on a canvas, which redraws fast enough to follow a brush.
// `highlighted` is true when the rows being drawn are the selection, which lies over all rows.

import { clamp, data, formatCount } from "./data.js";
import { element } from "./dom.js";
import { state } from "./state.js";
import { theme } from "./theme.js";

const MOST_DISCS = 2000; // More points than this are drawn as specks, which is faster.
const MOST_LINKS = 5000;
const FEW_ROWS = 100; // So few points are opaque, and so few selected ones are enlarged.
const SPECK_ALPHA = 170; // of 255, so that two specks on one pixel are opaque
const LARGEST_UNEDGED = 3; // A border would swamp a disc of this radius.

/** The radius of a point in pixels, which shrinks as the rows grow in number. */
export const RADIUS = clamp(6.6 - 1.3 * Math.log10(data.size), 1, 4.2);

const scratch = element("canvas");

/** Draw thousands of points as squares written straight into pixels, darker where they pile up. */
function drawSpecks(context, { px, py }, rows) {
  const { width, height } = context.canvas;
  scratch.width = width;
  scratch.height = height;
  const image = new ImageData(width, height);
  const pixels = image.data; // four bytes each: red, green, blue and alpha
  const ratio = devicePixelRatio;
  const side = Math.round(2 * RADIUS * ratio);
  let ink = null;
  let rgb = 0;
  for (const row of rows) {
    if (state.inks[row] !== ink) {
      ink = state.inks[row];
      rgb = Number.parseInt(ink.slice(1), 16);
    }
    const left = Math.round(px[row] * ratio - side / 2);
    const top = Math.round(py[row] * ratio - side / 2);
    for (let y = Math.max(top, 0); y < Math.min(top + side, height); y++) {
      for (let x = Math.max(left, 0); x < Math.min(left + side, width); x++) {
        const at = 4 * (y * width + x);
        pixels[at] = rgb >> 16;
        pixels[at + 1] = (rgb >> 8) & 255;
        pixels[at + 2] = rgb & 255;
        pixels[at + 3] += SPECK_ALPHA;
      }
    }
  }
  scratch.getContext("2d").putImageData(image, 0, 0);
  context.drawImage(scratch, 0, 0, width / ratio, height / ratio);
}

/** Draw rows as discs, or as rings if they are in the plane's set `hollow`. */
function drawDiscs(context, { px, py, hollow }, rows, highlighted) {
  const isEnlarged = highlighted && rows.length <= FEW_ROWS;
  const radius = isEnlarged ? Math.max(RADIUS + 0.6, 3.5) : RADIUS;
  const borderInk = highlighted ? theme.ink : theme.paper;
  for (const row of rows) {
    if (Number.isNaN(px[row])) continue;
    const isRing = hollow?.has(row);
    context.beginPath();
    context.arc(px[row], py[row], isRing ? Math.max(radius, 2.5) : radius, 0, 2 * Math.PI);
    context.fillStyle = isRing ? theme.paper : state.inks[row];
    context.fill();
    if (!isRing && radius <= LARGEST_UNEDGED) continue;
    context.strokeStyle = isRing ? state.inks[row] : borderInk;
    context.lineWidth = isRing ? 1.4 : 0.8;
    context.stroke();
  }
}

/** Draw rows as discs, or as specks if they are many. A saved SVG always gets discs. */
export function drawPoints(context, plane, rows, highlighted) {
  const areMany = rows.length > MOST_DISCS;
  const isOpaque = highlighted || data.size <= FEW_ROWS || areMany;
  context.globalAlpha = isOpaque ? 1 : 0.8;
  if (!areMany || context.vector) {
    drawDiscs(context, plane, rows, highlighted);
    return;
  }
  drawSpecks(context, plane, rows);
  if (plane.hollow) {
    const hollowRows = rows.filter((row) => plane.hollow.has(row));
    drawDiscs(context, plane, hollowRows, highlighted);
  }
}

/** Draw a straight line, unless one of its ends is hidden. */
export function drawSegment(context, x0, y0, x1, y1) {
  if (Number.isNaN(x0 + x1)) return;
  context.beginPath();
  context.moveTo(x0, y0);
  context.lineTo(x1, y1);
  context.stroke();
}

/** Draw all links, or those from the selected rows. If they are too many, return a note instead. */
export function drawLinks(context, { px, py }, highlighted) {
  if (!state.graph) return "";
  const { tails, heads } = state.graph;
  const links = [];
  for (let k = 0; k < tails.length; k++) {
    if (!highlighted || state.mask[tails[k]]) links.push(k);
  }
  if (links.length > MOST_LINKS) return `Over ${formatCount(MOST_LINKS)} links: select fewer.`;
  context.strokeStyle = theme.ink;
  context.globalAlpha = highlighted ? 0.6 : 0.2;
  context.lineWidth = highlighted ? 0.9 : 0.7;
  for (const k of links) {
    drawSegment(context, px[tails[k]], py[tails[k]], px[heads[k]], py[heads[k]]);
  }
  return "";
}
