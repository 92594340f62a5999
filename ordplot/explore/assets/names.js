// Names beside their marks, with none on top of another and none cut off.

import { element, FONT, svg } from "./dom.js";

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

/** Where a name may go, best first. That of an area goes on it: anywhere else it would mislead. */
function spots({ x, y, angle, area }, w) {
  const h = NAME_HEIGHT;
  if (area) return [{ x: x - w / 2, y: y - h / 2, w, h, gap: 0 }];
  return GAPS.flatMap((gap) =>
    TURNS.map((turn) => {
      const [dx, dy] = [Math.cos(angle + turn), Math.sin(angle + turn)];
      const edge = Math.max(Math.abs(dx), Math.abs(dy));
      const end = [x + gap * dx, y + gap * dy];
      return {
        x: end[0] + ((dx / edge - 1) * w) / 2,
        y: end[1] + ((dy / edge - 1) * h) / 2,
        w,
        h,
        gap,
        near: gap <= GAPS[1] && Math.abs(turn) <= Math.PI / 2,
        end,
      };
    }),
  );
}

const around = ({ x, y }) => ({ x: x - 3, y: y - 3, w: 6, h: 6 });

/**
 * Place names ({text, x, y, angle, area, ink}) in order of priority, off the other `points` if a
 * near spot allows it, and count those with no room.
 */
export function placeNames(layer, names, points, [width, height]) {
  const taken = names.filter(({ area }) => !area).map(around);
  const avoided = points.map(around);
  const within = ({ x, y, w, h }) => x >= 1 && y >= 1 && x + w < width && y + h < height;
  const clear = (spot, others) => !others.some((other) => collide(spot, other));
  const [spans, leaders] = [[], svg("svg")];
  for (const name of names) {
    const text = shortened(name.text);
    const free = spots(name, textWidth(text, 11) + 3).filter(
      (one) => within(one) && clear(one, taken),
    );
    const spot = free.find((one) => one.near && clear(one, avoided)) ?? free[0];
    if (!spot) continue;
    taken.push(spot);
    spans.push(
      element("span", { style: `left:${spot.x + 1}px;top:${spot.y}px;color:${name.ink}` }, text),
    );
    if (spot.gap <= GAPS[0]) continue;
    leaders.append(svg("path", { d: `M${name.x} ${name.y}L${spot.end}`, stroke: name.ink }));
  }
  layer.replaceChildren(leaders, ...spans);
  return names.length - spans.length;
}
