// A grid of cells is one setting. It is sent when the user leaves it, presses Enter or pastes a table; see grids.py.
"use strict";

(() => {
  const gridOf = (target) => (target.matches?.("[data-layout] [data-cell]") ? target.closest("[data-layout]") : null);
  const linesOf = (grid) => [...grid.querySelectorAll("[data-line]")].map((line) => [...line.querySelectorAll("input")]);

  function placeOf(cell, lines) {
    const row = lines.findIndex((line) => line.includes(cell));
    return [row, lines[row].indexOf(cell)];
  }

  function send(grid, more = {}) {
    const carrier = grid.querySelector("input[type=hidden]");
    const cells = linesOf(grid).map((line) => line.map((cell) => cell.value));
    carrier.value = JSON.stringify({ ...JSON.parse(grid.dataset.layout), cells, ...more });
    carrier.dispatchEvent(new Event("change", { bubbles: true }));
  }

  // Until it is sent, no answer from the server may overwrite what is typed.
  const isUnsent = (grid) => grid?.changedIn === Infinity;
  addEventListener("input", ({ target }) => {
    if (gridOf(target)) gridOf(target).changedIn = Infinity;
  });
  addEventListener("focusout", ({ target, relatedTarget }) => {
    const grid = gridOf(target);
    // The window loses the focus when the user goes to read the next figure.
    if (isUnsent(grid) && !grid.contains(relatedTarget) && document.hasFocus()) send(grid);
  });
  addEventListener("paste", (event) => {
    const grid = gridOf(event.target);
    const pasted = event.clipboardData.getData("text/plain");
    if (!grid || !/[\t\n;]|(\d,? +[-−]?\d.*){2}/.test(pasted.trim())) return;
    event.preventDefault();
    send(grid, { pasted, at: placeOf(event.target, linesOf(grid)) });
  });
  addEventListener(
    "keydown",
    (event) => {
      const grid = gridOf(event.target);
      const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (isUnsent(grid) && event.key === "Enter") send(grid);
      // Undo is then that of the cell's text, and not of the plant.
      if (isUnsent(grid) && (event.ctrlKey || event.metaKey)) event.stopPropagation();
      if (!grid || !step) return;
      const lines = linesOf(grid);
      const [row, column] = placeOf(event.target, lines);
      event.preventDefault();
      lines[row + step]?.[column].focus();
      lines[row + step]?.[column].select();
    },
    true,
  );
})();
