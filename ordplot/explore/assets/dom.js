// Building the page. Text enters it only as text nodes, never as markup.

const CLICK_PIXELS = 4; // A pointer that moves no further than this has clicked.
const DOWNLOAD_MS = 60000; // how long a file stays available for its download to start

export const FONT = getComputedStyle(document.body).fontFamily;
export const byId = (id) => document.getElementById(id);

/** Create an HTML element with these properties and children. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Create an SVG element with these attributes and children. */
export function svg(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const box = (className, ...children) => element("div", { className }, ...children);
export const button = (text, onclick) => element("button", { type: "button", onclick }, text);

/** Create a drop-down menu. */
export function chooser(ariaLabel, texts, selectedIndex, onchange) {
  const options = texts.map((text) => element("option", {}, text));
  return Object.assign(element("select", { ariaLabel, onchange }, ...options), { selectedIndex });
}

export const svgText = (text, x, y, style) =>
  svg("text", { x, y, "font-size": 10.5, "text-anchor": "middle", ...style }, text);

/** Have the browser download text as a file named `download`. */
export function saveFile(download, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download }).click();
  setTimeout(URL.revokeObjectURL, DOWNLOAD_MS, href);
}

/** Add a titled section to the element `shelf`. Its `say(...sentences)` sets the caption. */
export function card(className, title, body, shelf = "details") {
  const bar = box("bar", element("h2", {}, title));
  const caption = element("p", { className: "caption" });
  const section = element("section", { className, ariaLabel: title }, bar, body, caption);
  byId(shelf).append(section);
  const say = (...sentences) => {
    const text = sentences.filter(Boolean).join(" ");
    if (caption.textContent !== text) caption.textContent = text;
  };
  return { section, bar, caption, say };
}

/** Clear a canvas and return its context, at the screen's resolution and measured in CSS pixels. */
export function blank(canvas, width, height) {
  const deviceWidth = Math.max(Math.round(width * devicePixelRatio), 1);
  const deviceHeight = Math.max(Math.round(height * devicePixelRatio), 1);
  if (canvas.width !== deviceWidth || canvas.height !== deviceHeight) {
    canvas.width = deviceWidth;
    canvas.height = deviceHeight;
  }
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width + 1, height + 1);
  return context;
}

/** Find the pointer's place, in pixels from the top left corner of `target`. */
export function pointerIn(target, event) {
  const { left, top } = target.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** Show lines of text by the pointer and within the window. Null hides the tooltip. */
export function showTip(event, lines) {
  const tip = byId("tip");
  tip.hidden = !lines;
  if (!lines) return;
  tip.replaceChildren(...lines.map((line) => element("div", {}, line)));
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  const above = event.clientY - tip.offsetHeight - 12;
  tip.style.left = `${Math.max(Math.min(event.clientX + 12, room), 4)}px`;
  tip.style.top = `${above < 0 ? event.clientY + 18 : above}px`;
}

/** Measure a drag from its first point to its last, as [dx, dy]. */
export function displacement(path) {
  const [x0, y0] = path[0];
  const [x1, y1] = path.at(-1);
  return [x1 - x0, y1 - y0];
}

/**
 * Follow drags on an element. `begin(event)` returns {move(path), end(path, dragged), cancel()}.
 * A path lists the pointer's places so far as [x, y], and `dragged` is false for a click.
 */
export function onDrag(target, begin) {
  target.addEventListener("pointerdown", (down) => {
    if (down.button !== 0 || !down.isPrimary) return;
    const gesture = begin(down);
    const path = [pointerIn(target, down)];
    const listening = new AbortController();
    const listen = (name, listener) =>
      target.addEventListener(name, listener, { signal: listening.signal });
    let dragged = false;
    target.setPointerCapture(down.pointerId);
    listen("pointermove", (event) => {
      const [x, y] = pointerIn(target, event);
      dragged ||= Math.hypot(x - path[0][0], y - path[0][1]) > CLICK_PIXELS;
      path.push([x, y]);
      if (dragged) gesture.move(path);
    });
    listen("pointerup", () => gesture.end(path, dragged));
    listen("pointercancel", () => gesture.cancel());
    listen("lostpointercapture", () => listening.abort());
  });
}
