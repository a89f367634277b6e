// Keeps what a reader has chosen, and never shows half a number.
(() => {
  // A height keeps the period and the profile that are typed beside it.
  for (const link of document.querySelectorAll(".switches .segments a")) {
    link.addEventListener("click", (event) => {
      const form = link.closest(".switches").querySelector("form");
      const isAsLoaded = (field) => (field.options
        ? field.selectedOptions[0]?.defaultSelected ?? true
        : field.value === field.defaultValue);
      if ([...form.querySelectorAll("input, select")].every(isAsLoaded)) return;
      const address = new URL(link.href);
      const height = address.searchParams.get("height");
      address.search = new URLSearchParams(new FormData(form));
      address.searchParams.set("height", height);
      link.href = address;
    });
  }

  // The ranking's ticks live in the address, and so in every link and search that leaves it.
  const ranking = document.getElementById("ticks");
  function keepTicks() {
    const ticked = new FormData(ranking).getAll("station");
    const withTicks = (href) => {
      const address = new URL(href);
      address.searchParams.delete("station");
      for (const id of ticked) address.searchParams.append("station", id);
      return address;
    };
    history.replaceState(null, "", withTicks(location.href));
    const links = document.querySelectorAll("#ticks thead a, #ticks .pager a, [data-keeps-ticks]");
    for (const link of links) link.href = withTicks(link.href);
    document.querySelector(".language [name=next]").value = location.pathname + location.search;
    const search = document.querySelector("form[role=search]");
    for (const field of search.querySelectorAll("[name=station]")) field.remove();
    for (const value of ticked) {
      search.append(Object.assign(document.createElement("input"), { type: "hidden", name: "station", value }));
    }
  }
  ranking?.addEventListener("change", keepTicks);

  // A turbine changes no station's power density, so choosing one ranks by its capacity factor.
  document.querySelector(".rank-by [name=turbine]")?.addEventListener("change", ({ target }) => {
    const sort = target.form.elements.sort;
    if (!target.value || /cost|capacity_factor/.test(sort.value)) return;
    sort.value = "-capacity_factor";
  });

  // A link into a folded part unfolds it.
  function unfold(hash) {
    const target = document.getElementById(hash.slice(1));
    if (!target?.closest("details")) return;
    for (let part = target.closest("details"); part; part = part.parentElement.closest("details")) part.open = true;
    target.scrollIntoView();
  }
  unfold(location.hash);
  addEventListener("hashchange", () => unfold(location.hash));
  // A second click on one link changes no address.
  for (const link of document.querySelectorAll("a[href^='#']")) link.addEventListener("click", () => unfold(link.hash));

  // A column that the edge of its box cuts is blanked, since 7.77 would read as 77.
  function markEdges(box) {
    const [head, rows] = [box.querySelector("table.data thead tr"), box.querySelectorAll("table.data tbody tr")];
    if (!head) return;
    const frame = box.getBoundingClientRect();
    const overflows = box.scrollWidth > box.clientWidth + 1;
    if (!overflows && !box.classList.contains("overflows")) return;
    box.classList.toggle("overflows", overflows);
    let [left, right] = [frame.left, frame.right];
    if (getComputedStyle(head.cells[0]).position === "sticky") {
      const names = head.cells[0].getBoundingClientRect();
      if (document.dir === "rtl") right = names.left; else left = names.right;
    }
    const cuts = [...head.cells].map((cell) => {
      const at = cell.getBoundingClientRect();
      return at.width < right - left && (at.left < left - 4 || at.right > right + 4);
    });
    for (const row of rows) {
      [...row.cells].forEach((cell, place) => place && cell.classList.toggle("cut", cuts[place]));
    }
  }
  const { more } = document.currentScript.dataset;
  const sizes = new ResizeObserver((changes) => changes.forEach(({ target }) => markEdges(target.closest(".scroll"))));
  for (const table of document.querySelectorAll(".scroll > table.data")) {
    const box = table.parentElement;
    box.dataset.more = more;
    box.addEventListener("scroll", () => markEdges(box), { passive: true });
    sizes.observe(box);
    sizes.observe(table);
  }
})();
