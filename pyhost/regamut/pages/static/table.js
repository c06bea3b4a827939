// A click on a heading sorts by each cell's data-rank, or else by its text. Undefined figures stay last.

function sortTable(table, heading) {
  const descending = heading.getAttribute("aria-sort") === "ascending";
  for (const other of all("thead th", table)) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
  const sign = descending ? -1 : 1;
  const rows = all("tbody tr", table).sort((...pair) => {
    const [one, other] = pair.map((row) => row.cells[heading.cellIndex]);
    if (!("rank" in one.dataset)) return sign * one.textContent.localeCompare(other.textContent);
    const [first, second] = [one, other].map((cell) => Number(cell.dataset.rank));
    return isNaN(first) - isNaN(second) || sign * (first - second) || 0;
  });
  table.tBodies[0].append(...rows);
}

for (const heading of all("table.sortable thead th")) {
  heading.addEventListener("click", () => sortTable(heading.closest("table"), heading));
}
