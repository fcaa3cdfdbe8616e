const ROWS_A_PAGE = 25;
const MOST_ROWS_PRINTED = 500;
const COLLATOR = new Intl.Collator(undefined, { numeric: true });

/** A table that sorts by any column, and shows a page of its rows at a time. */
class Table {
  constructor({ title, columns }, onChoice) {
    Object.assign(this, { columns, onChoice, start: 0, rowsShown: ROWS_A_PAGE });
    this.order = [...columns[0].values.keys()];
    this.headers = columns.map((column) => {
      const header = element("th", { scope: "col", className: column.kind }, element("button", { type: "button" }, column.title));
      header.addEventListener("click", () => this.sort(column, header));
      return header;
    });
    this.body = element("tbody");
    this.count = element("span");
    this.search = element("input", { type: "search", placeholder: "Find a name", ariaLabel: `Find a name in ${title}` });
    this.search.addEventListener("input", () => this.turnTo(0));
    this.back = element("button", { type: "button", onclick: () => this.turnTo(this.start - ROWS_A_PAGE) }, "Previous");
    this.next = element("button", { type: "button", onclick: () => this.turnTo(this.start + ROWS_A_PAGE) }, "Next");
    const table = element("table", { ariaLabel: title }, element("thead", {}, element("tr", {}, ...this.headers)), this.body);
    this.section = element("section", {}, element("h2", {}, title), element("div", { className: "scroller" }, table));
    if (this.order.length > ROWS_A_PAGE) {
      this.section.append(element("div", { className: "pager" }, this.back, this.next, this.search, this.count));
    }
    this.turnTo(0);
  }

  sort({ kind, values }, header) {
    const way = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const compare = kind === "text" ? COLLATOR.compare : (one, other) => one - other;
    this.order.sort((one, other) => way * compare(values[one], values[other]));
    for (const each of this.headers) each.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", way > 0 ? "ascending" : "descending");
    this.turnTo(0);
  }

  setPrinting(isPrinting) {
    this.rowsShown = isPrinting ? MOST_ROWS_PRINTED : ROWS_A_PAGE;
    this.turnTo(0);
  }

  turnTo(start) {
    const wanted = this.search.value.trim().toLowerCase();
    const names = this.columns.filter((column) => column.kind === "text");
    const isFound = (row) => names.some((column) => column.values[row].toLowerCase().includes(wanted));
    const rows = wanted ? this.order.filter(isFound) : this.order;
    const shown = rows.slice(start, start + this.rowsShown);
    this.start = start;
    this.body.replaceChildren(...shown.map((row) => element("tr", {}, ...this.columns.map((column) => this.cell(column, row)))));
    this.back.disabled = start === 0;
    this.next.disabled = start + this.rowsShown >= rows.length;
    const span = `${numberText(start + 1)} to ${numberText(start + shown.length)}`;
    this.count.textContent = shown.length ? `Rows ${span} of ${numberText(rows.length)}` : "No row has that name";
  }

  cell({ key, kind, values }, row) {
    const [value, text] = [values[row], cellText(kind, values[row])];
    const isOver = key === "slack" ? value < 0 : key.includes("late") && value > 0;
    const content = key === "name" ? element("button", { type: "button", onclick: () => this.onChoice(row) }, text) : text;
    return element("td", { className: isOver ? `${kind} over` : kind }, content);
  }
}
