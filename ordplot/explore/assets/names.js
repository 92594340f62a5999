// Names beside their marks, with none on top of another and none cut off.

import { element, FONT } from "./dom.js";

const NAME_HEIGHT = 13;
const LONGEST_NAME = 26;
const TURNS = [0, 1, -1, 2, -2, 3, -3, 4].map((eighths) => (eighths * Math.PI) / 4);
const GAPS = [6, 14, 24, 36];
const ruler = element("canvas").getContext("2d");

export function textWidth(text, size) {
  ruler.font = `${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

function shortened(text) {
  const letters = [...text.replace(/\s+/g, " ")];
  return letters.length > LONGEST_NAME
    ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…`
    : letters.join("");
}

const collide = (a, b) => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;

/** The name of an area goes on it, or else at the end of a leader: just beside, it would mislead. */
function* spots({ x, y, angle, area }, w) {
  if (area) yield { x: x - w / 2, y: y - NAME_HEIGHT / 2, w, h: NAME_HEIGHT };
  for (const gap of area ? GAPS.slice(1) : GAPS) {
    for (const turn of TURNS) {
      const [dx, dy] = [Math.cos(angle + turn), Math.sin(angle + turn)];
      const edge = Math.max(Math.abs(dx), Math.abs(dy));
      const from = [x + gap * dx, y + gap * dy];
      const corner = {
        x: from[0] + ((dx / edge - 1) * w) / 2,
        y: from[1] + ((dy / edge - 1) * NAME_HEIGHT) / 2,
      };
      yield { ...corner, w, h: NAME_HEIGHT, leader: gap > GAPS[0] && from };
    }
  }
}

/** Place names ({text, x, y, angle, area, ink}) in order of priority, and count those with no room. */
export function placeNames(layer, context, names, width, height) {
  const taken = names
    .filter(({ area }) => !area)
    .map(({ x, y }) => ({ x: x - 3, y: y - 3, w: 6, h: 6 }));
  const within = ({ x, y, w, h }) => x >= 1 && y >= 1 && x + w < width && y + h < height;
  const spans = [];
  Object.assign(context, { globalAlpha: 0.75, lineWidth: 0.7 });
  for (const name of names) {
    const text = shortened(name.text);
    const spot = [...spots(name, textWidth(text, 11) + 2)].find(
      (one) => within(one) && !taken.some((other) => collide(one, other)),
    );
    if (!spot) continue;
    taken.push(spot);
    spans.push(
      element("span", { style: `left:${spot.x + 1}px;top:${spot.y}px;color:${name.ink}` }, text),
    );
    if (!spot.leader) continue;
    context.strokeStyle = name.ink;
    context.stroke(new Path2D(`M${name.x} ${name.y}L${spot.leader}`));
  }
  layer.replaceChildren(...spans);
  return names.length - spans.length;
}
