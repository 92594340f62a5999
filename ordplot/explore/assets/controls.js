// The controls above the panels: tools, search, colour with its legend, and links.

import { cellText, data, everyRow, formatCount, rowName } from "./data.js";
import { box, button, byId, element } from "./dom.js";
import { legendOf } from "./inks.js";
import { colourBy, emit, on, select, showGroups, state } from "./state.js";
import { onTheme, theme } from "./theme.js";

const COLUMN_ROLES = { annotation: "Annotations", variable: "Variables", axis: "Axes" };

/** Make the buttons choose what dragging does. */
function setUpTools() {
  const buttons = [...byId("tools").children];
  for (const tool of buttons) {
    tool.onclick = () => {
      state.tool = tool.value;
      document.body.dataset.tool = tool.value;
      for (const other of buttons) other.ariaPressed = other === tool;
    };
  }
}

/** Show how many rows are selected, and let the Clear button or Escape clear them. */
function setUpCount() {
  const show = () => {
    byId("count").value = state.mask
      ? `${formatCount(state.selectedRows.length)} of ${formatCount(data.size)} selected`
      : "None selected";
    byId("clear").disabled = !state.mask;
  };
  byId("clear").onclick = () => select(null);
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") select(null);
  });
  on("select", show);
  show();
}

/** Strip text of its accents, its case and the spaces around it. */
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
}

/** Make typing select the labels that hold the text. Enter keeps those that equal it, if any do. */
function setUpSearch() {
  const input = byId("search");
  let labels = null; // each row's folded label and name, made at the first search
  const find = (matches) => {
    labels ??= everyRow.map((row) => [cellText(data.columns[0], row), rowName(row)].map(folded));
    const wanted = folded(input.value);
    const test = (row) => labels[row].some((label) => matches(label, wanted));
    select(wanted ? test : null, { source: input });
  };
  input.oninput = () => find((label, wanted) => label.includes(wanted));
  input.onkeydown = ({ key }) => {
    if (key !== "Enter") return;
    find((label, wanted) => label === wanted);
    if (!state.selectedRows.length) input.oninput();
  };
  on("select", () => {
    if (state.source !== input) input.value = "";
  });
}

/** Build a group's key in the legend: its box shows or hides it, and its name selects it. */
function groupKey({ name, ink, test }) {
  const shown = element("input", {
    type: "checkbox",
    name,
    checked: !state.hiddenGroups.has(name),
    ariaLabel: `Show ${name}`,
    title: `Show or hide ${name}`,
    style: `color:${ink}`,
    onchange() {
      const hidden = new Set(state.hiddenGroups);
      if (hidden.has(name)) hidden.delete(name);
      else hidden.add(name);
      showGroups(hidden);
    },
  });
  const choose = (event) => {
    if (!shown.checked) shown.click();
    select(test, { keep: event.shiftKey ? state.mask : null });
  };
  return box("key", shown, button(name, choose));
}

/** Rebuild the legend: the ramp of a numeric column, the groups, and any note on rare colours. */
function drawLegend() {
  const keys = legendOf(state.column);
  const rampEnds = keys.filter(({ test }) => !test);
  const groups = keys.filter(({ test }) => test);
  const parts = [];
  if (rampEnds.length) {
    const [low, high] = rampEnds.map(({ name }) => element("span", {}, name));
    const ramp = element("i", { style: `background:linear-gradient(90deg,${theme.ramp})` });
    parts.push(low, ramp, high);
  }
  parts.push(...groups.map(groupKey));
  if (state.column?.rare) parts.push(element("small", {}, state.column.rareNote));
  byId("legend").replaceChildren(...parts);
}

/** List the menu's options for the columns of one role that can colour the rows. */
function colourOptions(role) {
  const options = [];
  for (const [j, column] of data.columns.entries()) {
    const canColour = column.colors || column.values;
    if (column.role !== role || !canColour) continue;
    options.push(new Option(column.name, j, false, j === data.color));
  }
  return options;
}

/** Fill the Colour menu, and keep the legend in step with it, the hidden groups and the theme. */
function setUpColours() {
  const menu = byId("color");
  menu.append(new Option("None", ""));
  for (const [role, label] of Object.entries(COLUMN_ROLES)) {
    const options = colourOptions(role);
    if (options.length) menu.append(element("optgroup", { label }, ...options));
  }
  menu.onchange = () => {
    state.column = data.columns[menu.value];
    showGroups();
    drawLegend();
  };
  on("groups", () => {
    for (const shown of byId("legend").querySelectorAll("input"))
      shown.checked = !state.hiddenGroups.has(shown.name);
  });
  onTheme(() => {
    colourBy(state.column);
    drawLegend();
  });
  menu.onchange();
}

/** Fill the Links menu, and make its button add the neighbours of the selected rows. */
function setUpLinks() {
  const menu = byId("links");
  const grow = byId("grow");
  const updateButton = () => {
    grow.disabled = !state.graph || !state.selectedRows.length;
  };
  byId("linking").hidden = !data.graphs.length;
  menu.append(...data.graphs.map(({ name }) => new Option(name)), new Option("None"));
  menu.onchange = () => {
    state.graph = data.graphs[menu.selectedIndex];
    updateButton();
    emit("style");
  };
  grow.onclick = () => {
    const { tails, heads } = state.graph;
    const reached = new Set(heads.filter((_, k) => state.mask[tails[k]]));
    select((row) => reached.has(row), { keep: state.mask });
  };
  on("select", updateButton);
  menu.onchange();
}

export function setUpControls() {
  setUpTools();
  setUpCount();
  setUpSearch();
  setUpColours();
  setUpLinks();
  byId("notes").append(...data.notes.map((note) => element("li", {}, note)));
}
