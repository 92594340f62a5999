// Saving a panel as SVG, in shapes and text that an editor can change.

import { button, FONT, saveFile, svg, svgText } from "./dom.js";
import { textWidth } from "./names.js";
import { legendOf, state } from "./state.js";
import { theme } from "./theme.js";

const KEY_HEIGHT = 18;
const rounded = (...lengths) => lengths.map((length) => Number(length.toFixed(2))).join(" ");

/** As much of a canvas's context as the panels use, writing SVG. */
class Pen {
  vector = true;
  group = svg("g");
  beginPath() {
    this.d = "";
  }
  moveTo(x, y) {
    if (!Number.isNaN(x + y)) this.d += `M${rounded(x, y)}`;
  }
  lineTo(x, y) {
    if (!Number.isNaN(x + y)) this.d += `L${rounded(x, y)}`;
  }
  arc(x, y, r) {
    const half = (way) => `a${rounded(r, r)} 0 1 0 ${rounded(2 * r * way)} 0`;
    this.d += `M${rounded(x - r, y)}${half(1)}${half(-1)}`;
  }
  transform(...matrix) {
    this.placed = { transform: `matrix(${matrix})` };
  }
  save() {}
  restore() {
    this.placed = {};
  }
  fill(path = this) {
    this.add(path, { fill: this.fillStyle, "fill-rule": "evenodd" });
  }
  stroke(path = this) {
    this.add(path, { fill: "none", stroke: this.strokeStyle, "stroke-width": this.lineWidth });
  }
  add({ d }, style) {
    if (d)
      this.group.append(svg("path", { d, opacity: this.globalAlpha, ...style, ...this.placed }));
  }
}

/** The rows as `paint(context, rows, lit)` draws them: all, and over them the selected. */
export function rowLayers(paint) {
  const [all, lit] = [new Pen(), new Pen()];
  paint(all, state.order, false);
  if (!state.mask) return [all.group];
  paint(lit, state.lit, true);
  all.group.setAttribute("style", "opacity:0.3;filter:grayscale(1)");
  return [all.group, lit.group];
}

/** The text of HTML elements, where it stands in `holder`. */
export function textsAt(holder, elements) {
  const corner = holder.getBoundingClientRect();
  return [...elements].map((one) => {
    const { left, top, width, height } = one.getBoundingClientRect();
    const { color, fontSize } = getComputedStyle(one);
    const [x, y] = [left + width / 2 - corner.left, top + height / 2 + 4 - corner.top];
    return svgText(one.textContent, x, y, { fill: color, "font-size": fontSize });
  });
}

function legendBelow(width, top) {
  const parts = [];
  let [x, y] = [8, top];
  const keys = legendOf(state.column).filter(({ name }) => !state.hidden.has(name));
  if (state.column?.rare) keys.push({ name: state.column.rareNote });
  for (const { name, ink } of state.column ? [{ name: state.column.name }, ...keys] : []) {
    const indent = ink ? 12 : 0;
    const length = indent + textWidth(name, 10.5) + 12;
    if (x > 8 && x + length > width) [x, y] = [8, y + KEY_HEIGHT];
    if (ink) parts.push(svg("circle", { cx: x + 4, cy: y + 8, r: 4, fill: ink }));
    parts.push(svgText(name, x + indent, y + 12, { fill: theme.ink, "text-anchor": "start" }));
    x += length;
  }
  return { parts, bottom: parts.length ? y + KEY_HEIGHT : top };
}

/** Gives a card the button that saves what `picture()` returns: {width, height, parts}. */
export function offerSvg({ section, bar }, picture) {
  const save = () => {
    const { width, height, parts } = picture();
    const legend = legendBelow(width, height);
    const size = { width, height: legend.bottom };
    const root = svg(
      "svg",
      { ...size, viewBox: `0 0 ${width} ${size.height}`, "font-family": FONT },
      svg("title", {}, section.ariaLabel),
      svg("rect", { ...size, fill: theme.paper }),
      ...parts,
      ...legend.parts,
    );
    // XML has no way to write most control characters.
    const text = new XMLSerializer().serializeToString(root).replace(/\p{Cc}/gu, " ");
    saveFile(`${section.ariaLabel}.svg`, "image/svg+xml", text);
  };
  const label = "Save as SVG";
  bar.append(Object.assign(button("SVG", save), { ariaLabel: label, title: label }));
}
