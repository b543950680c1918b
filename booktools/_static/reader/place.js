// Keeps the reader's place through a reload, Back, a turn of the phone and a later visit.
//
// A place is a block of the text and a point in it, because a distance from the top of the page
// changes with the screen's width, with the folds, and with each new edition.
(() => {
  const BLOCKS = "article :is(h1, h2, h3, h4, p, li, dt, pre, table, figure, div.math):not(figure *, table *)";
  const PAUSE = 400; // milliseconds; Safari refuses more frequent changes to the history
  const names = new Map(); // each block's name, taken before scripts and formulas change its words
  const readingLine = () => innerHeight / 4;

  function nameBlocks() {
    const counts = new Map();
    for (const block of document.querySelectorAll(BLOCKS)) {
      const name = block.id || block.textContent.trim().slice(0, 60);
      counts.set(name, (counts.get(name) ?? 0) + 1);
      names.set(block, `${name} ${counts.get(name)}`);
    }
  }

  function presentPlace() {
    if (scrollY === 0) return null;
    for (const [block, name] of names) {
      const { top, bottom, height } = block.getBoundingClientRect();
      // A browser may give a size to what is inside folded code.
      if (!height || bottom < readingLine() || block.closest("details:not([open])")) continue;
      return { section: block.closest("section")?.id, name, share: (readingLine() - top) / height };
    }
    return null;
  }

  // If a new edition has rewritten the block, or it is hidden again, its section stands in for it.
  function returnTo(place) {
    const [block] = [...names].find(([block, name]) => name === place?.name && block.offsetHeight) ?? [];
    if (!block) {
      const section = document.getElementById(place?.section);
      return section && book.pin(() => section.scrollIntoView({ behavior: "instant" }));
    }
    book.pin(() => {
      const { top, height } = block.getBoundingClientRect();
      scrollBy({ top: top + place.share * height - readingLine(), behavior: "instant" });
    });
  }

  function follow() {
    let [place, width, timer, lastVisit] = [null, innerWidth, null, null];
    const offer = book.button("Continue where you stopped", () => returnTo(lastVisit));
    const save = book.store.keep("place", book.pageName(), (stored) => {
      lastVisit = stored;
      offer.hidden = !stored?.name;
    });

    // The history holds the place of this tab, and the store holds it for the next visit.
    function record() {
      if (timer === null) return;
      clearTimeout(timer);
      timer = null;
      history.replaceState({ ...history.state, place }, "");
      save(scrollY > innerHeight ? place : null);
    }
    addEventListener("scroll", () => {
      if (innerWidth !== width) return; // the text has flowed anew, and the reader has not moved
      place = presentPlace();
      clearTimeout(timer);
      timer = setTimeout(record, PAUSE);
    });
    for (const leaving of ["click", "beforeunload", "pagehide"]) addEventListener(leaving, record, { capture: true });

    addEventListener("resize", () => {
      if (innerWidth === width) return; // a phone's address bar or keyboard has come or gone
      width = innerWidth;
      returnTo(place);
    });

    if (book.isReturn()) returnTo((place = history.state?.place));
    else if (!offer.hidden) book.pageButtons().prepend(offer);
  }

  document.addEventListener("readystatechange", nameBlocks, { once: true });
  addEventListener("DOMContentLoaded", follow); // on the window, so that the boxes are as they were left
})();
