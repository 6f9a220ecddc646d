// Sends what was typed into a table's list, and shows what became of it (apps/rounds/tables/grid_forms.py).
export const form = document.querySelector("#cells");
export const rows = [...document.querySelector("#grid").tBodies[0].rows];
export const listed = form.dataset.listed.trim().split(" ");

const state = form.querySelector("#grid-state");
const notices = form.querySelector("#problems");
const cellsOf = new Map(rows.map((row) => [row.dataset.row, [...row.cells]]));
const names = new Map(
  [...cellsOf].flatMap(([pk, cells]) => listed.map((column, at) => [cells[at], `${pk}-${column}`])),
);
const stored = new Map([...names.keys()].map((cell) => [cell, read(cell)]));

// What the server does not hold yet, oldest first. A batch is saved whole, or refused with its `problems`.
let batches = [];
let turn = 0;
let isSending = false;
let isTyping = false;
let saved = "";

function read(cell) {
  const { typed = cell.textContent, compared = typed } = cell.dataset;
  return { words: cell.textContent, typed, compared };
}

export const isEditable = (cell) => names.has(cell);
const batchOf = (cell) => batches.findLast((batch) => names.get(cell) in batch.texts);

// An edit's first text, and the stored value that its user has seen or been told of.
export function beginning(cell) {
  const [name, batch] = [names.get(cell), batchOf(cell)];
  if (!batch) return { name, text: stored.get(cell).typed, shows: stored.get(cell).compared };
  const shows = batch.told?.[name] ?? batch.shows[name];
  return { name, text: batch.texts[name], shows, asked: batch.asked, isRefused: !!batch.problems };
}

// Each edit is a `beginning` with a new text. `many` is given where a column is set in the ticked rows.
export function save(edits, many) {
  if (many) batches = batches.filter((batch) => !(batch.many && batch.problems));
  const byName = (part) => Object.fromEntries(edits.map((edit) => [edit.name, edit[part]]));
  batches.push({ texts: byName("text"), shows: byName("shows"), asked: edits[0]?.asked, many });
  send();
}

export function discard(cell) {
  const batch = batchOf(cell);
  if (batch?.problems) batches = batches.filter((other) => other !== batch);
  show();
}

export function typing(now) {
  isTyping = now;
  if (now) saved = "";
  show();
}

export function refuse(reason) {
  state.textContent = reason;
  state.className = "bad";
}

function send() {
  const batch = batches.find((each) => !each.problems);
  if (batch && !isSending) {
    isSending = true;
    takeOverRefused(batch);
    post(batch).then((reply) => {
      isSending = false;
      if (reply.rows) refresh(reply.rows);
      saved = reply.saved;
      if (saved) {
        batches = batches.filter((other) => other !== batch);
        batch.many?.done();
      } else {
        const { problems, faulty, told, asked } = reply;
        Object.assign(batch, { problems, faulty, told, asked });
      }
      send();
    });
  }
  show();
}

// Correcting one cell of a paste that was refused sends all of it again.
function takeOverRefused(batch) {
  const overlaps = (other) => other.problems && Object.keys(batch.texts).some((name) => name in other.texts);
  for (const other of batches.filter(overlaps)) {
    batch.texts = { ...other.texts, ...batch.texts };
    batch.shows = { ...other.shows, ...batch.shows };
    batch.many ??= other.many;
    batches = batches.filter((each) => each !== other);
  }
}

async function post({ texts, shows, asked = {}, many }) {
  const body = new URLSearchParams(new FormData(form));
  const shown = JSON.stringify({ shows, told: {}, asked });
  // The turn tells a new attempt from a repeat of the last one.
  for (const [name, value] of Object.entries({ ...texts, ...many?.all, shown, turn: ++turn })) body.set(name, value);
  for (const pk of cellsOf.keys()) body.append("row", pk);
  // Signing in again changes the token, which this page cannot know otherwise.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/);
  if (token) body.set("csrfmiddlewaretoken", token[1]);
  try {
    const reply = await fetch(form.action, { method: "POST", body, redirect: "manual" });
    if (reply.type === "opaqueredirect") return { problems: [form.dataset.signedOut], asked };
    if (reply.ok) return await reply.json();
    // Any other page is a refusal, and says why below its heading.
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    return { problems: [page.querySelector("main .heading p").textContent.trim()], asked };
  } catch {
    return { problems: [form.dataset.failed], asked };
  }
}

// Rows keep their places, even if they would now be sorted elsewhere.
function refresh(html) {
  const { content } = Object.assign(document.createElement("template"), { innerHTML: html });
  for (const row of rows) {
    const now = content.querySelector(`[data-row="${row.dataset.row}"]`);
    row.classList.toggle("gone", !now);
    if (!now) continue;
    row.dataset.title = now.dataset.title;
    row.querySelectorAll(".links .unseen").forEach((title) => (title.textContent = ` ${now.dataset.title}`));
    cellsOf.get(row.dataset.row).slice(0, -1).forEach((cell, at) => {
      cell.classList.toggle("long", !!now.cells[at]?.matches(".long"));
      if (isEditable(cell)) stored.set(cell, read(now.cells[at]));
      else cell.textContent = now.cells[at]?.textContent;
    });
  }
}

function show() {
  for (const [cell, name] of names) {
    const batch = batchOf(cell);
    const words = batch ? batch.texts[name] : stored.get(cell).words;
    if (!cell.firstElementChild && cell.textContent !== words) cell.textContent = words;
    cell.classList.toggle("unsaved", !!batch);
    cell.ariaInvalid = batch?.problems && (!batch.faulty?.length || batch.faulty.includes(name)) ? "true" : null;
  }
  const refused = batches.filter((batch) => batch.problems);
  showProblems(refused);
  const [text, tone] =
    refused.length < batches.length ? [form.dataset.saving, "quiet"]
    : refused.length ? [form.dataset.notSaved, "bad"]
    : [isTyping ? "" : (saved ?? ""), "good"];
  if (state.textContent !== text) state.textContent = text;
  state.className = tone;
  form.toggleAttribute("data-unsaved", isTyping || batches.length > 0);
}

// One notice for each reason. Those that stay are left alone, so that they are not read out again.
function showProblems(refused) {
  const reasonOf = (batch) => JSON.stringify(batch.problems);
  const reasons = new Set(refused.map(reasonOf));
  for (const notice of [...notices.children]) if (!reasons.delete(notice.dataset.reason)) notice.remove();
  for (const reason of reasons) {
    const notice = form.querySelector("template").content.firstElementChild.cloneNode(true);
    const lines = JSON.parse(reason).map((line) => Object.assign(document.createElement("li"), { textContent: line }));
    const isMeant = (batch) => reasonOf(batch) === reason;
    notice.dataset.reason = reason;
    notice.querySelector("ul").append(...lines);
    notice.querySelector("[data-again]").addEventListener("click", () => {
      for (const batch of batches.filter(isMeant)) {
        Object.assign(batch, { shows: { ...batch.shows, ...batch.told }, problems: undefined });
      }
      send();
    });
    notice.querySelector("[data-discard]").addEventListener("click", () => {
      batches = batches.filter((batch) => !isMeant(batch));
      show();
    });
    notices.append(notice);
  }
}
