// Makes a table's list work like a spreadsheet: moving, typing, pasting and ticking (templates/rounds/table.html).
import { goTo, neighbour, stopsIn } from "./cell_moves.js";
import { beginning, discard, form, isEditable, listed, refuse, rows, save, typing } from "./grid_saving.js";

const table = document.querySelector("#grid");
const many = form.querySelector("#many");
const [allFound, manyColumn, manyValue] = ["#all-found", "#many-column", "#many-value"].map((id) => form.querySelector(id));
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const filled = (text, values) => text.replace(/{(\w+)}/g, (_all, name) => values[name]);
const columnNamed = (name) => [...manyColumn.options].find((option) => option.value === name);
// The cells that can be typed into, by row. They follow the row's box for ticking.
const editable = rows.map((row) => [...row.cells].filter(isEditable));
const placeOf = (cell) => [cell.parentElement.sectionRowIndex, cell.cellIndex - 1];
let editor = null;

// Moving. The grid is one stop for the Tab key.

let current = editable[0][0];
const bounds = { rows: [...table.rows].slice(0, rows.length + 1), first: current, last: editable.at(-1).at(-1) };

table.addEventListener("focusin", ({ target }) => {
  if (target === editor?.box) return;
  current.tabIndex = -1;
  (current = target).tabIndex = 0;
});

// Typing

function suggest(box, column) {
  box.removeAttribute("list");
  if (!("options" in column.dataset)) return;
  const id = `options-${column.value}`;
  if (!document.getElementById(id)) {
    const list = form.appendChild(make("datalist", { id }));
    const address = new URL(form.action);
    address.search = new URLSearchParams({ column: column.value });
    fetch(address)
      .then((reply) => reply.json())
      .then(({ options }) => options.forEach((value) => list.append(make("option", { value }))))
      .catch(() => list.remove());
  }
  box.setAttribute("list", id);
}

function edit(cell, { replacing = false } = {}) {
  const [began, column] = [beginning(cell), columnNamed(listed[placeOf(cell)[1]])];
  const box = make(began.text.includes("\n") ? "textarea" : "input", {
    className: "editor",
    autocomplete: "off",
    ariaLabel: `${column.text}, ${cell.parentElement.dataset.title}`,
    value: replacing ? "" : began.text,
  });
  suggest(box, column);
  editor = { cell, box, began };
  cell.append(box);
  cell.tabIndex = -1;
  goTo(box);
  box.setSelectionRange(box.value.length, box.value.length);
  noteTyping();
}

// A refused text that is left as it was is sent again only by one who `insists`.
function finish({ keep, insists = false, next = editor.cell }) {
  const { cell, box, began } = editor;
  editor = null;
  cell.tabIndex = 0;
  goTo(next);
  box.remove();
  if (keep && (box.value !== began.text || (began.isRefused && insists))) save([{ ...began, text: box.value }]);
  noteTyping();
}

function noteTyping() {
  typing((!!editor && editor.box.value !== editor.began.text) || (!many.hidden && manyValue.value !== ""));
}

function keyWhileEditing(event) {
  const { cell, box } = editor;
  const [row, column] = placeOf(cell);
  const step = event.shiftKey || event.key === "ArrowUp" ? -1 : 1;
  const hasOwnArrows = box.matches("textarea, [list]");
  if (event.key === "Escape") finish({ keep: false });
  else if (event.key === "Tab") finish({ keep: true, next: editable.flat()[row * listed.length + column + step] });
  else if (event.key === "Enter" && event.shiftKey && box.matches("textarea")) return;
  else if (event.key === "Enter" || (/^Arrow(Up|Down)$/.test(event.key) && !hasOwnArrows)) {
    finish({ keep: true, insists: event.key === "Enter", next: editable[row + step]?.[column] });
  } else return;
  event.preventDefault();
}

table.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.isComposing) return;
  if (editor) return keyWhileEditing(event);
  const next = !event.altKey && neighbour(target, event, bounds);
  // Windows reports AltGr, which types @ and €, as Control with Alt.
  const isShortcut = event.metaKey || (event.ctrlKey && !event.altKey);
  if (next) goTo(next);
  else if (!isEditable(target)) return;
  else if (key === "Enter" || key === "F2") edit(target);
  else if (key === "Escape") discard(target);
  else {
    // The key goes on into the new box.
    if (!isShortcut && /^(.|Dead|Process|Backspace|Delete)$/u.test(key)) edit(target, { replacing: true });
    return;
  }
  event.preventDefault();
});
table.addEventListener("focusout", ({ target }) => {
  // Switching to another window, say to copy something, does not end the edit.
  if (target === editor?.box && document.activeElement !== target) finish({ keep: true, next: null });
});
// A second click or tap on a cell edits it.
let wasChosen = null;
table.addEventListener("mousedown", () => (wasChosen = document.activeElement));
table.addEventListener("click", ({ target }) => {
  if (!editor && target === wasChosen && isEditable(target)) edit(target);
});
document.addEventListener("input", noteTyping);

// Copying and pasting

// Spreadsheets put tabs between cells, and quotation marks around one that holds a tab or a line break.
function blockIn(copied) {
  const text = copied.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const block = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g)) {
    block.at(-1).push(plain ?? (/[\t\n"]/.test(quoted) ? quoted.replaceAll('""', '"') : `"${quoted}"`));
    if (!end) break;
    if (end === "\n") block.push([]);
  }
  return block;
}

document.addEventListener("paste", (event) => {
  const [cell, copied] = [editor?.cell ?? document.activeElement, event.clipboardData.getData("text/plain")];
  if (!isEditable(cell) || !copied) return;
  const block = blockIn(copied);
  const width = block.reduce((widest, texts) => Math.max(widest, texts.length), 0);
  if (editor && width === 1 && (block.length === 1 || editor.box.matches("textarea"))) return;
  event.preventDefault();
  const [top, left] = placeOf(cell);
  const room = [rows.length - top, listed.length - left];
  if (block.length > room[0] || width > room[1]) {
    return refuse(filled(form.dataset.tooLarge, { rows: block.length, columns: width, room: room.join(" × ") }));
  }
  if (editor) finish({ keep: false });
  save(block.flatMap((texts, row) => texts.map((text, at) => ({ ...beginning(editable[top + row][left + at]), text }))));
});
document.addEventListener("copy", (event) => {
  if (!isEditable(document.activeElement) || !getSelection().isCollapsed) return;
  const { text } = beginning(document.activeElement);
  event.clipboardData.setData("text/plain", /[\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  event.preventDefault();
});

// Ticking

function addBox(row, ariaLabel) {
  const cell = Object.assign(row.insertCell(0), { className: "tick" });
  return cell.appendChild(make("input", { type: "checkbox", ariaLabel }));
}

const tickAll = addBox(table.rows[0], form.dataset.tickAll);
const ticks = rows.map((row) => addBox(row, filled(form.dataset.tick, { row: row.dataset.title })));

function showTicks({ target }) {
  if (target === tickAll || (target === allFound && allFound.checked)) {
    for (const tick of ticks) tick.checked = target.checked;
  }
  const count = ticks.filter((tick) => tick.checked).length;
  tickAll.checked = count === ticks.length;
  tickAll.indeterminate = count > 0 && !tickAll.checked;
  allFound.checked &&= tickAll.checked;
  many.hidden = !count;
  const total = Number(allFound.checked ? allFound.value : count).toLocaleString(document.documentElement.lang);
  many.querySelector("strong").textContent = filled(form.dataset.ticked, { count: total });
  noteTyping();
}

for (const box of [tickAll, allFound, ...ticks]) box.addEventListener("change", showTicks);
manyColumn.addEventListener("change", () => suggest(manyValue, manyColumn.selectedOptions[0]));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const [column, value] = [manyColumn.value, manyValue.value];
  const edits = rows.flatMap((row, at) => {
    const cell = editable[at][listed.indexOf(column)];
    const began = cell ? beginning(cell) : { name: `${row.dataset.row}-${column}` };
    return ticks[at].checked && !row.matches(".gone") ? [{ ...began, text: value }] : [];
  });
  const done = () => {
    if (manyValue.value === value) manyValue.value = "";
    noteTyping();
  };
  save(edits, { all: allFound.checked ? { column, value, found: allFound.value } : {}, done });
});
// A notice goes as soon as it is answered, and would take the focus with it.
form.querySelector("#problems").addEventListener("click", ({ target }) => target.matches("button") && goTo(current));

// Setting up

table.role = "grid";
table.setAttribute("aria-describedby", "grid-hint");
table.parentElement.removeAttribute("tabindex");
for (const cell of table.querySelectorAll("td, th")) {
  for (const stop of stopsIn(cell)) stop.tabIndex = stop === current ? 0 : -1;
  if (isEditable(cell)) cell.classList.add("editable");
  else if (cell.matches("tbody :not(.tick, .links)")) cell.ariaReadOnly = "true";
}
form.hidden = document.querySelector("#grid-hint").hidden = false;
// The form stays at the foot of the window, and must not cover the chosen cell.
new ResizeObserver(() => {
  document.documentElement.style.scrollPaddingBottom = `${Math.max(form.offsetHeight, 40) + 8}px`;
}).observe(form);
