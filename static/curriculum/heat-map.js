// Edits the heat map in place. Each cell links to a page of its own, whose parts are shown here instead.
{
  const map = document.querySelector(".matrix table");
  const panel = document.querySelector("#panel");
  const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
  const PAUSE = 150; // ms for which the cursor rests on a cell before its scores are fetched
  let current, shown, resting;
  let requests = Promise.resolve();

  const part = (name, within = panel) => within.querySelector(`.pair .${name}`);

  class Refusal extends Error {}
  const reasonFor = (error) => (error instanceof Refusal && error.message.trim()) || panel.dataset.failed;

  const uncover = (cell) => {
    const overlap = cell.getBoundingClientRect().bottom + cell.offsetHeight - panel.getBoundingClientRect().top;
    if (overlap > 0) scrollBy(0, overlap);
  };

  const load = async (cell, scores) => {
    const token = { csrfmiddlewaretoken: panel.elements.csrfmiddlewaretoken.value };
    const seen = cell === shown ? { shown: panel.elements.shown.value } : {};
    const post = scores && { method: "POST", body: new URLSearchParams({ ...token, ...seen, ...scores }), keepalive: true };
    const response = await fetch(cell.href, post);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (!page.querySelector("#cell")) throw new Refusal(page.querySelector("main .heading p")?.textContent);
    cell.replaceChildren(page.querySelector("#cell").content);
    if (cell !== current) return;
    part("summary").replaceChildren(...part("summary", page).children);
    const beingEdited = cell === shown && panel.contains(document.activeElement);
    if (!beingEdited) part("scorers").replaceChildren(...part("scorers", page).children);
    shown = cell;
    if (cell === document.activeElement) uncover(cell);
  };

  // One request at a time, so that scores are saved in the order in which they were typed.
  const update = (cell, scores) => {
    requests = requests
      .then(() => (scores || (cell === current && cell !== shown)) && load(cell, scores))
      .catch((error) => Object.assign(panel.querySelector(":scope > .notice"), { hidden: false, textContent: reasonFor(error) }));
    return requests;
  };

  const mark = (cell, on) => {
    cell.tabIndex = on ? 0 : -1;
    const headings = [cell.closest("tr").cells[0], map.rows[0].cells[cell.parentElement.cellIndex]];
    for (const each of [cell, ...headings]) each.classList.toggle("current", on);
  };

  const select = (cell) => {
    mark(current ?? map.querySelector("a"), false);
    mark((current = cell), true);
    clearTimeout(resting);
    resting = setTimeout(update, PAUSE, cell);
  };

  const beside = (cell, [down, across]) => {
    const next = map.rows[cell.parentElement.rowIndex + down]?.cells[cell.cellIndex + across];
    return next?.matches(".itself") ? beside(next, [down, across]) : next;
  };

  const onKey = (event) => {
    const { key, target: cell } = event;
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const row = [...cell.closest("tr").querySelectorAll("a")];
    if (key in STEPS) beside(cell.parentElement, STEPS[key])?.querySelector("a")?.focus();
    else if (key === "Home" || key === "End") row.at(key === "Home" ? 0 : -1).focus();
    else if (/^[0-9]$/.test(key)) update(cell, { staff: key });
    else if (key === "Delete" || key === "Backspace") update(cell, { staff: "" });
    else if (key === "Enter") update(cell).then(() => panel.querySelector(":checked")?.focus());
    else return;
    event.preventDefault();
    uncover(current);
  };

  if (map) {
    map.role = "grid";
    panel.hidden = false;
    map.querySelectorAll("a").forEach((cell, position) => (cell.tabIndex = position ? -1 : 0));
    map.addEventListener("focusin", ({ target }) => select(target));
    map.addEventListener("keydown", onKey);
    map.addEventListener("click", (event) => {
      event.preventDefault();
      event.target.closest("a")?.focus();
    });
    panel.addEventListener("change", ({ target }) => update(shown, { [target.name]: target.value }));
    panel.addEventListener("keydown", ({ key }) => key === "Escape" && current.focus());
    panel.addEventListener("submit", (event) => {
      event.preventDefault();
      current.focus();
    });
  }
}
