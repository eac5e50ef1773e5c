// Sorting and searching a table. Only the rows in view are elements, so a long one stays quick.

const MORE_ROWS = 200;
const collator = new Intl.Collator("en", { numeric: true });

class ResultTable {
  // A column with a style holds numbers. Any other holds positions in `texts`.
  constructor(frame, columns, texts) {
    this.columns = columns;
    this.texts = texts;
    this.body = frame.querySelector("tbody");
    this.count = frame.querySelector(".row-count");
    this.headers = [...frame.querySelectorAll("thead th")];
    this.search = frame.querySelector("input");
    this.total = frame.querySelector("tfoot");
    this.order = columns[0].cells.map((_, row) => row);
    this.firstRows = this.body.rows.length;
    this.rowLimit = this.firstRows;
    this.more = html("button", { type: "button", class: "control" }, "Show more");
    this.more.hidden = this.order.length <= this.rowLimit;
    this.more.addEventListener("click", () => this.show(this.rowLimit + MORE_ROWS));
    this.count.after(this.more);
    this.search?.addEventListener("input", () => this.show(this.firstRows));
    this.headers.forEach((header, at) => {
      const label = header.textContent ? null : "Name";
      const attributes = { type: "button", "aria-label": label, click: () => this.sortBy(at) };
      header.replaceChildren(html("button", attributes, header.textContent));
    });
  }

  text(column, row) {
    const cell = column.cells[row];
    return column.style ? cellText(cell, column.style) : this.texts[cell];
  }

  // The first press sorts names upward and numbers downward, the second the other way, and the
  // third restores the order of the sheet.
  sortBy(at) {
    const column = this.columns[at];
    const turns = column.style ? ["descending", "ascending"] : ["ascending", "descending"];
    const direction = turns[turns.indexOf(this.headers[at].getAttribute("aria-sort")) + 1];
    this.headers.forEach((header) => header.removeAttribute("aria-sort"));
    this.order.sort((one, other) => one - other);
    if (direction) {
      this.headers[at].setAttribute("aria-sort", direction);
      const values = column.cells.map((cell) =>
        column.style ? cellValue(cell) : this.texts[cell] || null,
      );
      const sign = direction === "ascending" ? 1 : -1;
      this.order.sort((one, other) => compare(values[one], values[other], sign));
    }
    this.show(this.rowLimit);
  }

  matchingRows() {
    const query = this.search?.value.trim();
    if (!query) return this.order;
    this.searched ??= this.columns[0].cells.map((_, row) => {
      const text = folded(this.columns.map((column) => this.text(column, row)).join("\n"));
      // A number is found with or without its separators.
      return `${text}\n${text.replaceAll(",", "")}`;
    });
    const matches = matcher(query);
    return this.order.filter((row) => matches(this.searched[row]));
  }

  show(rowLimit) {
    this.rowLimit = rowLimit;
    const matching = this.matchingRows();
    const shown = matching.slice(0, rowLimit);
    this.body.replaceChildren(...shown.map((row) => this.rowElement(row)));
    this.more.hidden = shown.length === matching.length;
    const isFiltered = matching.length < this.order.length;
    // The total is of all rows, and would mislead under some of them.
    if (this.total) this.total.hidden = isFiltered;
    const rows = counted(matching.length, isFiltered ? "matching row" : "row");
    const isWhole = !isFiltered && this.more.hidden;
    this.count.textContent = isWhole ? "" : `Showing ${grouped(shown.length)} of ${rows}.`;
  }

  rowElement(row) {
    const cells = this.columns.map((column) =>
      html("td", { class: column.style ? "number" : null }, this.text(column, row)),
    );
    return html("tr", {}, cells);
  }
}

// Empty cells come last either way. Among numbers, a text such as "no limit" counts as largest.
function compare(one, other, sign) {
  if (one === null || other === null) return (one === null) - (other === null);
  const [isText, isOtherText] = [typeof one === "string", typeof other === "string"];
  if (isText && isOtherText) return sign * collator.compare(one, other);
  return sign * (isText || isOtherText ? isText - isOtherText : one - other);
}
