// Moving and typing in a plan's grid (templates/teaching/grid/). What is typed opens the desk's dialog.
import { goTo, neighbour } from "../placet/cell_moves.js";

const table = document.getElementById("distribution");
const status = document.getElementById("grid-status");
const pane = table.parentElement;
const rows = [...table.tBodies[0].rows];
const columns = [...table.querySelectorAll(".types th")];
const bounds = { rows, first: rows[0].cells[1], last: rows.at(-1).cells[columns.length] };
const columnOf = (cell) => (cell.matches("tbody td") ? columns[cell.cellIndex - 1] : undefined);
const nameOf = (cell) => `${cell.parentElement.cells[0].title} · ${columnOf(cell).title}`;
const isEditable = (cell) => "cell" in table.dataset && !!columnOf(cell);
const PLACE = `grid ${location.pathname}${location.search}`;
let current = bounds.first;
let editor = null;

// The grid is one stop for the Tab key. Of its thousands of cells, only the chosen one can take the focus.
function choose(stop) {
  columnOf(current)?.classList.remove("chosen");
  if (current !== stop && current.matches("a")) current.tabIndex = -1;
  else if (current !== stop) current.removeAttribute("tabindex");
  (current = stop).tabIndex = 0;
  columnOf(stop)?.classList.add("chosen");
}

function describe(cell) {
  const { rated, pinned, closed } = status.dataset;
  const facts = [
    cell.dataset.rated && `${rated} ${cell.dataset.rated}`,
    cell.matches(".pinned") && pinned,
    !cell.matches(".open") && closed,
  ];
  status.textContent = columnOf(cell) ? [nameOf(cell), ...facts.filter(Boolean)].join(" · ") : "";
}

function visit(stop) {
  stop.tabIndex = 0;
  goTo(stop);
}

function openStep(address, values) {
  const link = document.getElementById("grid-step");
  link.href = `${address}?${new URLSearchParams({ ...values, back: location.pathname + location.search })}`;
  link.click();
}

function propose(cell, sections) {
  openStep(table.dataset.cell, { ...cell.parentElement.dataset, ...columnOf(cell).dataset, sections });
}

function edit(cell, value) {
  const box = Object.assign(document.createElement("input"), { value, inputMode: "decimal", ariaLabel: nameOf(cell) });
  editor = { cell, box, text: cell.textContent };
  cell.replaceChildren(box);
  box.focus();
  box.select();
}

// The cell shows the plan as it is until the change has been made.
function finish({ keep }) {
  const { cell, box, text } = editor;
  editor = null;
  cell.focus();
  cell.textContent = text;
  if (keep && box.value.trim() !== text) propose(cell, box.value);
}

function enter(cell) {
  if (cell.dataset.row) openStep(table.dataset.card, { row: cell.dataset.row });
  else edit(cell, "");
}

table.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.isComposing || event.altKey || event.metaKey) return;
  const next = !editor && neighbour(target, event, bounds);
  if (next) visit(next);
  else if (editor && /^(Enter|Tab|Escape|Arrow(Up|Down))$/.test(key)) finish({ keep: key !== "Escape" });
  else if (editor || event.ctrlKey || !isEditable(target)) return;
  else if (key === "Enter") enter(target);
  else if (key === "F2") edit(target, target.textContent);
  else if (/^(Delete|Backspace)$/.test(key) && target.dataset.row) propose(target, "0");
  else {
    // The key goes on into the new box.
    if (/^[0-9.,]$/.test(key)) edit(target, "");
    return;
  }
  event.preventDefault();
});
table.addEventListener("focusin", ({ target }) => {
  if (target === editor?.box) return;
  choose(target);
  describe(target);
});
table.addEventListener("focusout", ({ target }) => {
  // Switching to another window does not end the edit.
  if (target === editor?.box && document.activeElement !== target) finish({ keep: true });
});
let wasChosen = null;
table.addEventListener("mousedown", ({ target }) => {
  wasChosen = document.activeElement;
  if (target.matches("tbody td")) target.tabIndex = 0;
});
table.addEventListener("click", ({ target }) => {
  if (!editor && target === wasChosen && isEditable(target)) enter(target);
});

// A change loads the page again. The grid is then where it was, and after a dialog it has the focus.
document.addEventListener("submit", ({ target: form }) => {
  if (form.method !== "post") return;
  const cell = current.closest("td, th");
  const place = [cell.parentElement.sectionRowIndex, cell.cellIndex, pane.scrollLeft, pane.scrollTop];
  sessionStorage.setItem(PLACE, JSON.stringify([...place, !!form.closest("dialog")]));
});

table.role = "grid";
table.ariaReadOnly = String(!("cell" in table.dataset));
pane.removeAttribute("tabindex");
for (const link of table.querySelectorAll("a")) link.tabIndex = -1;
const [row, column, left, top, hasFocus] = JSON.parse(sessionStorage.getItem(PLACE)) ?? [];
sessionStorage.removeItem(PLACE);
choose((column && rows[row]?.cells[column]) || current);
if (left || top) pane.scrollTo(left, top);
if (hasFocus) current.focus({ preventScroll: true });
