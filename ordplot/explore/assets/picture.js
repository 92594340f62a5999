// Saving a panel as SVG, in shapes and text that an editor can change.

import { button, FONT, saveFile, svg, svgText } from "./dom.js";
import { legendOf } from "./inks.js";
import { textWidth } from "./names.js";
import { state } from "./state.js";
import { theme } from "./theme.js";

// The legend below a saved panel, in pixels.
const KEY_HEIGHT = 18;
const KEY_GAP = 12;
const LEGEND_LEFT = 8;

const rounded = (...lengths) => lengths.map((length) => Number(length.toFixed(2))).join(" ");

/** A stand-in for a canvas's context that writes SVG. It has only what the panels use. */
class SvgContext {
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
  /** Add a whole circle, as two half circles: one SVG arc cannot close on itself. */
  arc(x, y, r) {
    const half = (way) => `a${rounded(r, r)} 0 1 0 ${rounded(2 * r * way)} 0`;
    this.d += `M${rounded(x - r, y)}${half(1)}${half(-1)}`;
  }
  transform(...matrix) {
    this.placement = { transform: `matrix(${matrix})` };
  }
  save() {}
  restore() {
    this.placement = {};
  }
  fill(path = this) {
    this.add(path, { fill: this.fillStyle, "fill-rule": "evenodd" });
  }
  stroke(path = this) {
    this.add(path, { fill: "none", stroke: this.strokeStyle, "stroke-width": this.lineWidth });
  }
  add({ d }, style) {
    if (d)
      this.group.append(svg("path", { d, opacity: this.globalAlpha, ...style, ...this.placement }));
  }
}

/** Record as SVG groups what `paint(context, rows, highlighted)` draws: all rows, then the selected. */
export function rowLayers(paint) {
  const all = new SvgContext();
  paint(all, state.order, false);
  if (!state.mask) return [all.group];
  const selected = new SvgContext();
  paint(selected, state.selectedRows, true);
  all.group.setAttribute("style", "opacity:0.3;filter:grayscale(1)");
  return [all.group, selected.group];
}

/** Copy the text of HTML elements to SVG, each where it stands in `holder`. */
export function textsAt(holder, elements) {
  const corner = holder.getBoundingClientRect();
  return [...elements].map((node) => {
    const { left, top, width, height } = node.getBoundingClientRect();
    const { color, fontSize } = getComputedStyle(node);
    const x = left + width / 2 - corner.left;
    const y = top + height / 2 + 4 - corner.top; // The baseline is a little below the middle.
    return svgText(node.textContent, x, y, { fill: color, "font-size": fontSize });
  });
}

/** List the saved legend's entries: the column's name, the keys that are shown, and any note. */
function legendEntries() {
  const { column, hiddenGroups } = state;
  if (!column) return [];
  const keys = legendOf(column).filter(({ name }) => !hiddenGroups.has(name));
  const entries = [{ name: column.name }, ...keys];
  if (column.rare) entries.push({ name: column.rareNote });
  return entries;
}

/** Lay out the legend from `top` down, in lines that wrap at `width`. Returns {parts, bottom}. */
function legendBelow(width, top) {
  const parts = [];
  let x = LEGEND_LEFT;
  let y = top;
  for (const { name, ink } of legendEntries()) {
    const indent = ink ? 12 : 0;
    const length = indent + textWidth(name, 10.5) + KEY_GAP;
    if (x > LEGEND_LEFT && x + length > width) {
      x = LEGEND_LEFT;
      y += KEY_HEIGHT;
    }
    if (ink) parts.push(svg("circle", { cx: x + 4, cy: y + 8, r: 4, fill: ink }));
    parts.push(svgText(name, x + indent, y + 12, { fill: theme.ink, "text-anchor": "start" }));
    x += length;
  }
  return { parts, bottom: parts.length ? y + KEY_HEIGHT : top };
}

/** Give a card the button that saves what `picture()` returns: {width, height, parts}. */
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
