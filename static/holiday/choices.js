// Keeps each rank to one activity while a day is filled in. Without it, the server asks for that.
{
  const form = document.querySelector("#choices");
  const groups = [...form.querySelectorAll(".ranks")];
  const rankOf = (group) => group.querySelector(":checked")?.value ?? "";
  const known = new Map();

  // The ranking so far stays in view, however long the day's list is.
  const chip = (group) => {
    const title = group.parentElement.querySelector("h2");
    const link = Object.assign(document.createElement("a"), { href: `#${title.id}` });
    link.append(Object.assign(document.createElement("b"), { textContent: rankOf(group) }), title.textContent);
    const item = document.createElement("li");
    item.append(link);
    return item;
  };

  const refresh = () => {
    const chosen = groups.filter(rankOf).sort((one, other) => rankOf(one) - rankOf(other));
    const tray = form.querySelector(".tray");
    tray?.replaceChildren(...chosen.map(chip));
    tray?.toggleAttribute("hidden", !chosen.length);
    for (const group of groups) known.set(group, rankOf(group));
    const used = new Set(known.values());
    for (const input of form.querySelectorAll(".ranks input")) {
      input.parentElement.classList.toggle("used", input.value !== "" && used.has(input.value));
    }
  };

  // An activity that loses its rank moves one down, and so on until a free rank or the end is reached.
  const makeRoom = (taker, rank) => {
    const holder = groups.find((group) => group !== taker && rankOf(group) === rank);
    if (!holder) return;
    const next = holder.querySelector(`[value="${Number(rank) + 1}"]`) ?? holder.querySelector('[value=""]');
    next.checked = true;
    if (next.value) makeRoom(holder, next.value);
  };

  form.addEventListener("input", ({ target }) => {
    const taker = target.closest(".ranks");
    const before = known.get(taker);
    const holder = target.value && groups.find((group) => group !== taker && rankOf(group) === target.value);
    if (holder && before) holder.querySelector(`[value="${before}"]`).checked = true;
    else if (holder) makeRoom(taker, target.value);
    refresh();
  });

  // Going on waits for a save that is under way, which could otherwise arrive later and undo the last tap.
  let saving = false;
  let waiting = null;
  form.addEventListener("htmx:beforeRequest", () => (saving = true));
  form.addEventListener("htmx:afterRequest", () => {
    saving = false;
    if (waiting) form.requestSubmit(waiting);
    waiting = null;
  });
  form.addEventListener("submit", (event) => {
    if (!saving || event.submitter?.name !== "go") return;
    event.preventDefault();
    waiting = event.submitter;
  });

  refresh();
  const days = form.querySelector(".days");
  const today = days.querySelector("[aria-current]");
  if (today) days.scrollLeft = today.offsetLeft - (days.clientWidth - today.clientWidth) / 2;
}
