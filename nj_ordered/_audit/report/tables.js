// Tables that sort. A column has a title and a key, and may have its own text or fill its cell.
function add(tag, parent, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

// Each item learns its row. Columns that were not measured are left out.
function fillTable(table, items, allColumns, firstOrder, onClick) {
  const columns = allColumns.filter((column) => items.length && column.key(items[0]) !== null);
  const sortRows = (compare) => {
    for (const item of [...items].sort(compare)) table.tBodies[0].append(item.row);
  };
  for (const column of columns) {
    const heading = add("th", table.rows[0]);
    heading.className = column.left ? "text" : "";
    add("button", heading, column.title);
    heading.addEventListener("click", () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of heading.parentNode.children) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      sortRows((a, b) => sign * ((column.key(a) > column.key(b)) - (column.key(a) < column.key(b))));
    });
  }
  for (const item of items) {
    item.row = document.createElement("tr");
    item.row.addEventListener("click", () => {
      onClick(item);
      byId("viewer").scrollIntoView({ block: "nearest" });
    });
    for (const column of columns) {
      const cell = add("td", item.row, column.fill ? "" : (column.text ?? column.key)(item));
      cell.className = column.left ? "text" : "";
      column.fill?.(cell, item);
    }
  }
  sortRows(firstOrder);
}
