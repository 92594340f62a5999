// Rows and their links on a canvas, which redraws far faster than a plotly trace restyles.

import { counted, data } from "./data.js";
import { state } from "./state.js";

const MOST_ROUND = 3000;
const MOST_LINKS = 5000;
export const RADIUS = Math.min(Math.max(6.6 - 1.3 * Math.log10(data.size), 1), 4.2);

export function drawPoints(context, { px, py, hollow }, rows, lit) {
  const radius = lit && rows.length <= 100 ? Math.max(RADIUS + 0.6, 3.5) : RADIUS;
  const round = rows.length <= MOST_ROUND || data.size <= MOST_ROUND;
  const edged = radius > 3;
  let ink = null;
  Object.assign(context, { globalAlpha: lit || data.size <= 100 ? 1 : 0.8, lineWidth: 0.8 });
  for (const row of rows) {
    if (Number.isNaN(px[row])) continue;
    if (state.inks[row] !== ink) {
      ink = state.inks[row];
      context.fillStyle = ink;
    }
    const open = hollow?.has(row);
    if (!round && !open) {
      context.fillRect(px[row] - radius, py[row] - radius, 2 * radius, 2 * radius);
      continue;
    }
    context.beginPath();
    context.arc(px[row], py[row], radius, 0, 2 * Math.PI);
    if (!open) context.fill();
    if (!open && !edged) continue;
    context.strokeStyle = open ? ink : lit ? "#1d232a" : "#fff";
    context.lineWidth = open ? 1.4 : 0.8;
    context.stroke();
  }
}

export function drawSegment(context, x0, y0, x1, y1) {
  if (Number.isNaN(x0 + x1)) return;
  context.beginPath();
  context.moveTo(x0, y0);
  context.lineTo(x1, y1);
  context.stroke();
}

/** All links, or those that leave the selected rows. Returns a sentence if they are too many. */
export function drawLinks(context, { px, py }, lit) {
  if (!state.graph) return "";
  const { tails, heads } = state.graph;
  const links = [];
  for (let k = 0; k < tails.length; k++) if (!lit || state.mask[tails[k]]) links.push(k);
  if (links.length > MOST_LINKS) return `Over ${counted(MOST_LINKS)} links: select fewer rows.`;
  Object.assign(context, {
    strokeStyle: "#1d232a",
    globalAlpha: lit ? 0.6 : 0.2,
    lineWidth: lit ? 0.9 : 0.7,
  });
  for (const k of links)
    drawSegment(context, px[tails[k]], py[tails[k]], px[heads[k]], py[heads[k]]);
  return "";
}
