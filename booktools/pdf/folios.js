// Fills in the page numbers. `pages` gives the page of each anchor.
(pages) => {
  for (const folio of document.querySelectorAll(".folio")) {
    const { anchor } = folio.dataset;
    if (!(anchor in pages)) throw new Error(`"${folio.closest("p, div").textContent}" refers to something unprinted`);
    folio.textContent = pages[anchor];
  }
  // A line of the index gives each page once, and prefers the place that teaches the term.
  for (const line of document.querySelectorAll(".book-index p")) {
    const shown = new Map();
    for (const place of line.querySelectorAll(".place")) {
      if (!shown.has(place.textContent) || place.matches(".main")) shown.set(place.textContent, place);
    }
    for (const place of line.querySelectorAll(".place")) place.hidden = shown.get(place.textContent) !== place;
  }
}
