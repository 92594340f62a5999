// Light or dark: as the notebook around the page is, or else as the system is.

import { data } from "./data.js";

const DARKEST_ON_DARK = 110; // luma, of 255
const system = matchMedia("(prefers-color-scheme: dark)");
const themeListeners = [];
let hostIsDark = null; // what the notebook last said, or null

/** The inks of the theme in use. */
export const theme = {};
export const onTheme = (listener) => themeListeners.push(listener);

/** Switch the theme. `dark` is true, false, or null to follow the system. */
export function setTheme(dark) {
  hostIsDark = dark;
  const name = (dark ?? system.matches) ? "dark" : "light";
  if (name === theme.name) return;
  document.documentElement.dataset.theme = name;
  const style = getComputedStyle(document.documentElement);
  for (const key of ["paper", "ink", "soft", "rule", "edge", "wash"])
    theme[key] = style.getPropertyValue(`--${key}`).trim();
  Object.assign(theme, data.inks[name], { name });
  for (const listener of themeListeners) listener();
}

/** Mix a colour, written #rrggbb, with white if it would be lost on a dark ground. */
export function legible(ink) {
  const rgb = [1, 3, 5].map((at) => Number.parseInt(ink.slice(at, at + 2), 16));
  const luma = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2]; // ITU-R BT.601
  if (theme.name === "light" || luma >= DARKEST_ON_DARK) return ink;
  const whiteShare = (DARKEST_ON_DARK - luma) / (255 - luma);
  const mixed = rgb.map((part) => Math.round(part + whiteShare * (255 - part)));
  return `#${mixed.map((part) => part.toString(16).padStart(2, "0")).join("")}`;
}

system.onchange = () => setTheme(hostIsDark);
setTheme(null);
