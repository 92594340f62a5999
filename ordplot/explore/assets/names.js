// Names beside their marks, with none on top of another and none cut off.
// A "spot" is a rectangle {x, y, w, h} in pixels, where a name might go.

import { element, FONT, svg } from "./dom.js";

const NAME_FONT_SIZE = 11; // as in page.css
const NAME_HEIGHT = 13;
const LONGEST_NAME = 26; // letters
// What is tried for each name, best first: turns from its own angle, and pixels from its mark.
const TURNS = [0, 1, -1, 2, -2, 3, -3, 4].map((eighths) => (eighths * Math.PI) / 4);
const GAPS = [6, 14, 24, 36];
const ruler = element("canvas").getContext("2d");

/** Measure text in the page's font, in pixels. */
export function textWidth(text, size) {
  ruler.font = `${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

function shortened(text) {
  const letters = [...text.replace(/\s+/g, " ")];
  if (letters.length <= LONGEST_NAME) return letters.join("");
  return `${letters.slice(0, LONGEST_NAME - 1).join("")}…`;
}

const collide = (a, b) => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;

/** Make the spot whose edge touches the `end` of a leader line of length `gap`. */
function spotBeside({ x, y, angle }, w, gap, turn) {
  const h = NAME_HEIGHT;
  const dx = Math.cos(angle + turn);
  const dy = Math.sin(angle + turn);
  const end = [x + gap * dx, y + gap * dy];
  // Dividing by the larger part carries the direction from a circle out to the rectangle's edge.
  const larger = Math.max(Math.abs(dx), Math.abs(dy));
  const left = end[0] + ((dx / larger - 1) * w) / 2;
  const top = end[1] + ((dy / larger - 1) * h) / 2;
  const near = gap <= GAPS[1] && Math.abs(turn) <= Math.PI / 2;
  return { x: left, y: top, w, h, gap, near, end };
}

/** List a name's spots, best first. That of an area goes on it: anywhere else it would mislead. */
function spotsFor(name, w) {
  const h = NAME_HEIGHT;
  if (name.area) return [{ x: name.x - w / 2, y: name.y - h / 2, w, h, gap: 0 }];
  return GAPS.flatMap((gap) => TURNS.map((turn) => spotBeside(name, w, gap, turn)));
}

const squareAround = ({ x, y }) => ({ x: x - 3, y: y - 3, w: 6, h: 6 });
const isClearOf = (spot, others) => !others.some((other) => collide(spot, other));

/**
 * Fill `layer` with names, each {text, x, y, angle, area, ink}, and count those that had no room.
 * Earlier names choose first. A name also keeps off the `points` if a near spot allows it.
 */
export function placeNames(layer, names, points, [width, height]) {
  const taken = names.filter(({ area }) => !area).map(squareAround);
  const avoided = points.map(squareAround);
  const fits = ({ x, y, w, h }) => x >= 1 && y >= 1 && x + w < width && y + h < height;
  const spans = [];
  const leaders = svg("svg");
  for (const name of names) {
    const text = shortened(name.text);
    const spots = spotsFor(name, textWidth(text, NAME_FONT_SIZE) + 3);
    const free = spots.filter((spot) => fits(spot) && isClearOf(spot, taken));
    const best = free.find((spot) => spot.near && isClearOf(spot, avoided)) ?? free[0];
    if (!best) continue;
    taken.push(best);
    const style = `left:${best.x + 1}px;top:${best.y}px;color:${name.ink}`;
    spans.push(element("span", { style }, text));
    if (best.gap > GAPS[0]) {
      leaders.append(svg("path", { d: `M${name.x} ${name.y}L${best.end}`, stroke: name.ink }));
    }
  }
  layer.replaceChildren(leaders, ...spans);
  return names.length - spans.length;
}
