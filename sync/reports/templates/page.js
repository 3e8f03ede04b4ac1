"use strict";
// Every row is in the page. This only decides which of them show.
const table = document.querySelector("#rows tbody");
if (table) {
  const rows = [...table.rows];
  const [search, count, more] = ["search", "count", "more"].map((id) => document.getElementById(id));
  const menus = [...document.querySelectorAll("select[data-filter]")];
  const pageSize = table.querySelectorAll("tr:not(.later)").length;
  const plain = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
  let texts, limit;

  const update = (newLimit = pageSize) => {
    limit = newLimit;
    const words = plain(search.value).split(/\s+/).filter(Boolean);
    const chosen = menus.filter((menu) => menu.value).map((menu) => [menu.dataset.filter, menu.value]);
    if (words.length) texts ??= rows.map((row) => plain(row.textContent));
    let found = 0;
    rows.forEach((row, index) => {
      const matches =
        chosen.every(([name, value]) => row.dataset[name]?.split(" ").includes(value)) &&
        words.every((word) => texts[index].includes(word));
      const name = !matches ? "out" : ++found > limit ? "later" : "";
      if (row.className !== name) row.className = name;
    });
    const [all, some, shown] = [rows.length, found, Math.min(found, limit)].map((n) => n.toLocaleString("en"));
    count.textContent = found < rows.length ? `${some} of ${all} match` : `${all} in all`;
    more.textContent = `Show more (${shown} of ${some} shown)`;
    more.hidden = found <= limit;
  };

  for (const control of [search, ...menus]) control.addEventListener("input", () => update());
  more.addEventListener("click", () => update(limit * 2));
  for (const link of document.querySelectorAll("a[data-flag]")) {
    link.addEventListener("click", () => {
      search.value = "";
      for (const menu of menus) menu.value = menu.dataset.filter === "flag" ? link.dataset.flag : "";
      update();
    });
  }
  update();
}
addEventListener("beforeprint", () => {
  for (const group of document.querySelectorAll("details")) group.open = true;
});
