"use strict";
// Sorts and filters each table of locations, and its small plots with it. The page is whole without this.
const plain = (text) => text.normalize("NFKD").replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
const collator = new Intl.Collator(undefined, { numeric: true });

for (const layer of document.querySelectorAll(".layer")) {
  const table = layer.querySelector(".places");
  const plots = layer.querySelector(".smalls");
  const places = [...table.tBodies].map((body) => ({ body, name: plain(body.querySelector("th").dataset.value) }));
  for (const plot of plots?.children ?? []) places[plot.dataset.row].plot = plot;

  const headings = [...table.tHead.rows[0].cells];
  for (const heading of headings) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.addEventListener("click", () => sortBy(heading));
  }

  function sortBy(heading) {
    const reversed = { ascending: "descending", descending: "ascending" };
    const order = reversed[heading.getAttribute("aria-sort")] ?? heading.dataset.first ?? "descending";
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", order);
    const compare = "text" in heading.dataset ? collator.compare : (a, b) => a - b;
    const sign = order === "ascending" ? 1 : -1;
    const keyed = places.map((place) => ({ place, key: place.body.rows[0].cells[heading.cellIndex].dataset.value }));
    const known = keyed.filter(({ key }) => key !== undefined).sort((a, b) => sign * compare(a.key, b.key));
    const sorted = [...known, ...keyed.filter(({ key }) => key === undefined)].map(({ place }) => place);
    table.replaceChildren(table.tHead, ...sorted.map((place) => place.body));
    plots?.replaceChildren(...sorted.flatMap((place) => place.plot ?? []));
  }

  const controls = layer.querySelector(".controls");
  function filter() {
    const wanted = plain(controls.querySelector("input").value);
    const standing = controls.querySelector("select").value;
    for (const { body, name, plot } of places) {
      body.hidden = !name.includes(wanted) || (standing !== "" && body.dataset.standing !== standing);
      if (plot) plot.hidden = body.hidden;
    }
    const shown = places.filter(({ body }) => !body.hidden).length;
    layer.querySelector(".shown").textContent = shown < places.length ? `Showing ${shown} of ${places.length}.` : "";
  }
  controls.addEventListener("input", filter);
  addEventListener("pageshow", filter); // on going back, the browser fills the controls in again
  controls.hidden = false;
}
