// A table, formula or listing that is too wide says so, and can be scrolled from the keyboard.
book.laidOut.then(() => {
  const boxes = document.querySelectorAll(
    "article :is(.pst-scrollable-table-container, .text_html:has(table.dataframe), pre, .math)",
  );
  function mark(changed) {
    const tooWide = changed.map((box) => box.scrollWidth > box.clientWidth + 1 && getComputedStyle(box).overflowX === "auto");
    changed.forEach((box, k) => {
      box.classList.toggle("scrolls", tooWide[k]);
      if (tooWide[k]) box.tabIndex = 0;
      else box.removeAttribute("tabindex");
    });
  }
  // Marking a box may resize it, which must wait until the observer is done.
  const observer = new ResizeObserver((entries) => requestAnimationFrame(() => mark(entries.map((entry) => entry.target))));
  boxes.forEach((box) => observer.observe(box));
});
