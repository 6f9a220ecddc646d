// Moving between a table's cells by key. A cell with links or a box gives its focus to these.

export const stopsIn = (cell) =>
  cell.querySelector("a, [type=checkbox]") ? [...cell.querySelectorAll("a, [type=checkbox]")] : [cell];

export function goTo(stop) {
  stop?.focus({ preventScroll: true });
  stop?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

// Where a key leads within `rows`. With Control, Home and End lead to `first` and `last`.
export function neighbour(stop, { key, ctrlKey }, { rows, first, last }) {
  const cell = stop.closest("td, th");
  const beside = [...cell.parentElement.cells].flatMap(stopsIn);
  const below = (steps) => {
    const at = Math.max(0, Math.min(rows.indexOf(cell.parentElement) + steps, rows.length - 1));
    return stopsIn(rows[at].cells[cell.cellIndex])[0];
  };
  const moves = {
    ArrowLeft: () => beside[beside.indexOf(stop) - 1] ?? stop,
    ArrowRight: () => beside[beside.indexOf(stop) + 1] ?? stop,
    ArrowUp: () => below(-1),
    ArrowDown: () => below(1),
    PageUp: () => below(-10),
    PageDown: () => below(10),
    Home: () => (ctrlKey ? first : beside[0]),
    End: () => (ctrlKey ? last : beside.at(-1)),
  };
  return moves[key]?.();
}
