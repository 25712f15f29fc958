// Filters the rows of a page by words and by verdict. Without it every row shows, and the form stays hidden.
for (const form of document.querySelectorAll("form.filter")) {
  const list = document.getElementById(form.dataset.list);
  const rows = [...list.querySelectorAll("[data-kind]")].map((row) => (
    { row, text: `${row.textContent} ${row.dataset.words ?? ""}`.normalize("NFKC").toLowerCase() }
  ));
  const apply = () => {
    const words = form.elements.words.value.normalize("NFKC").toLowerCase().split(/\s+/);
    const kind = form.elements.kind?.value ?? "";
    for (const { row, text } of rows) {
      row.hidden = (kind !== "" && row.dataset.kind !== kind) || !words.every((word) => text.includes(word));
    }
    for (const group of list.querySelectorAll("[data-group]")) {
      group.hidden = !group.querySelector("[data-kind]:not([hidden])");
    }
    const shown = rows.filter(({ row }) => !row.hidden).length;
    form.querySelector("output").value = shown === rows.length ? "" : `${shown} of ${rows.length} shown`;
  };
  form.addEventListener("input", apply);
  form.addEventListener("submit", (event) => event.preventDefault());
  // Going back restores the form, but not the rows.
  addEventListener("pageshow", apply);
  form.hidden = false;
}

for (const button of document.querySelectorAll("button.print")) {
  button.addEventListener("click", () => print());
  button.hidden = false;
}
