// Shows the steps of a change in a dialog, and lets cards be dragged. Without it, each step is a page.

const dialog = document.getElementById("step");
const desk = document.querySelector(".desk[data-preview]");
const SCROLL = `scroll ${location.pathname}${location.search}`;

let dialogOpener = null;

const show = (address) => htmx.ajax("GET", address, { target: dialog });

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-step]");
  if (link && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    if (!dialog.contains(link)) dialogOpener = link;
    show(link.href);
  }
});

dialog.addEventListener("htmx:afterSwap", () => {
  if (!dialog.open) dialog.showModal();
  dialog.querySelector("[autofocus], #step-title").focus();
});

// A step that fails, or that leads to the sign-in page, is opened as a page, which says what is wrong.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (!detail.successful) location.assign(detail.pathInfo.finalRequestPath);
});
dialog.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (!detail.serverResponse.includes('id="step-title"')) {
    detail.shouldSwap = false;
    location.assign(detail.pathInfo.finalRequestPath);
  }
});

// A change loads the page again. The board should then be where it was, with the focus on what changed.
const FOCUS = `focus ${location.pathname}`;
const having = (name, value) => `[${name}="${CSS.escape(value)}"]`;

function whatChanges({ target: form, submitter }) {
  const data = new FormData(form);
  const cards = [...data.getAll("added"), ...data.getAll("row")].map((line) => having("data-row", line));
  const column = dialogOpener?.closest("[data-holder]")?.dataset.holder;
  if (data.has("holder")) return [`${having("data-holder", data.get("holder"))} button`];
  if (!dialog.contains(form)) return submitter?.name ? [`main button${having("name", submitter.name)}:enabled`] : [];
  return column === undefined ? cards : [...cards, `${having("data-holder", column)} :is(a, button)`];
}

document.addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  sessionStorage.setItem(SCROLL, JSON.stringify([scrollY, desk?.scrollLeft, desk?.scrollTop]));
  sessionStorage.setItem(FOCUS, JSON.stringify([...whatChanges(event), "main :is(button:enabled, a)"]));
});
if (!document.querySelector("[role=status].warning")) {
  const [page, left, top] = JSON.parse(sessionStorage.getItem(SCROLL)) ?? [];
  if (page) scrollTo(0, page);
  desk?.scrollTo(left ?? 0, top ?? 0);
  const selectors = JSON.parse(sessionStorage.getItem(FOCUS)) ?? [];
  selectors.map((each) => document.querySelector(each)).find(Boolean)?.focus();
}
sessionStorage.removeItem(SCROLL);
sessionStorage.removeItem(FOCUS);

let dragged = null;
let marked = null;

function targetOf(event) {
  const column = event.target.closest("[data-holder]");
  if (!dragged || !column || column.contains(dragged)) return null;
  return (dragged.dataset.row && event.target.closest("[data-row]")) || column;
}

function mark(target) {
  marked?.classList.remove("target");
  target?.classList.add("target");
  marked = target;
}

desk?.addEventListener("dragstart", (event) => {
  dragged = event.target.closest("[data-row], [data-waiting]");
});
desk?.addEventListener("dragover", (event) => {
  mark(targetOf(event));
  if (marked) event.preventDefault();
});
desk?.addEventListener("dragend", () => {
  mark(null);
  dragged = null;
});
desk?.addEventListener("drop", (event) => {
  event.preventDefault();
  const target = targetOf(event);
  if (!target) return;
  const { row: other, holder: to } = target.dataset;
  const { row, waiting } = dragged.dataset;
  const moving = other ? { do: "swap", row, other } : { do: to ? "move" : "remove", row, to };
  const change = new URLSearchParams(waiting ? { do: "add", [desk.dataset.column]: to } : moving);
  dialogOpener = dragged;
  show(`${desk.dataset.preview}&${change}&${waiting ?? ""}`);
});
