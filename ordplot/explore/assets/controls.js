// The controls above the panels: tools, search, colour with its legend, and links.

import { cellText, counted, data, everyRow, rowName } from "./data.js";
import { box, button, byId, element } from "./dom.js";
import { colourBy, emit, legendOf, on, select, showGroups, state } from "./state.js";
import { onTheme, theme } from "./theme.js";

function tools() {
  const buttons = [...byId("tools").children];
  for (const one of buttons) {
    one.onclick = () => {
      state.tool = one.value;
      document.body.dataset.tool = one.value;
      for (const other of buttons) other.ariaPressed = other === one;
    };
  }
}

function tally() {
  const show = () => {
    byId("count").value = state.mask
      ? `${counted(state.lit.length)} of ${counted(data.size)} selected`
      : "None selected";
    byId("clear").disabled = !state.mask;
  };
  byId("clear").onclick = () => select(null);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && select(null));
  on("select", show);
  show();
}

/** Typing finds the labels that hold the text, whatever their case and accents. Enter keeps those that equal it. */
function search() {
  const input = byId("search");
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
  let labels = null;
  const find = (matches) => {
    labels ??= everyRow.map((row) => [cellText(data.columns[0], row), rowName(row)].map(folded));
    const wanted = folded(input.value);
    select(wanted ? (row) => labels[row].some((label) => matches(label, wanted)) : null, {
      source: input,
    });
  };
  input.oninput = () => find((label, wanted) => label.includes(wanted));
  input.onkeydown = ({ key }) => {
    if (key !== "Enter") return;
    find((label, wanted) => label === wanted);
    if (!state.lit.length) input.oninput();
  };
  on("select", () => {
    if (state.source !== input) input.value = "";
  });
}

/** A group's box shows or hides it, and its name selects it. */
function groupKey({ name, ink, test }) {
  const shown = element("input", {
    type: "checkbox",
    name,
    checked: !state.hidden.has(name),
    ariaLabel: `Show ${name}`,
    title: `Show or hide ${name}`,
    style: `color:${ink}`,
    onchange() {
      const hidden = new Set(state.hidden);
      if (!hidden.delete(name)) hidden.add(name);
      showGroups(hidden);
    },
  });
  const choose = (event) => {
    if (!shown.checked) shown.click();
    select(test, { keep: event.shiftKey ? state.mask : null });
  };
  return box("key", shown, button(name, choose));
}

function legend() {
  const keys = legendOf(state.column);
  const [low, high] = keys.filter(({ test }) => !test).map(({ name }) => element("span", {}, name));
  const style = `background:linear-gradient(90deg,${theme.ramp})`;
  const ramp = low ? [low, element("i", { style }), high] : [];
  const groups = keys.filter(({ test }) => test).map(groupKey);
  const note = state.column?.rare ? [element("small", {}, state.column.rareNote)] : [];
  byId("legend").replaceChildren(...ramp, ...groups, ...note);
}

function colours() {
  const menu = byId("color");
  menu.append(new Option("None", ""));
  for (const [role, label] of Object.entries({
    annotation: "Annotations",
    variable: "Variables",
    axis: "Axes",
  })) {
    const options = data.columns.flatMap((column, j) =>
      column.role === role && (column.colors || column.values)
        ? [new Option(column.name, j, false, j === data.color)]
        : [],
    );
    if (options.length) menu.append(element("optgroup", { label }, ...options));
  }
  menu.onchange = () => {
    state.column = data.columns[menu.value];
    showGroups();
    legend();
  };
  on("groups", () => {
    for (const shown of byId("legend").querySelectorAll("input"))
      shown.checked = !state.hidden.has(shown.name);
  });
  onTheme(() => {
    colourBy(state.column);
    legend();
  });
  menu.onchange();
}

function links() {
  const [menu, grow] = [byId("links"), byId("grow")];
  const enable = () => Object.assign(grow, { disabled: !state.graph || !state.lit.length });
  byId("linking").hidden = !data.graphs.length;
  menu.append(...data.graphs.map(({ name }) => new Option(name)), new Option("None"));
  menu.onchange = () => {
    state.graph = data.graphs[menu.selectedIndex];
    enable();
    emit("style");
  };
  grow.onclick = () => {
    const { tails, heads } = state.graph;
    const reached = new Set(heads.filter((_, k) => state.mask[tails[k]]));
    select((row) => reached.has(row), { keep: state.mask });
  };
  on("select", enable);
  menu.onchange();
}

export function controls() {
  for (const build of [tools, tally, search, colours, links]) build();
  byId("notes").append(...data.notes.map((note) => element("li", {}, note)));
}
