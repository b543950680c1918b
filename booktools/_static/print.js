// Gets a page ready for paper: light colours, open folds, and formulas and tables that fit.
(() => {
  // print.css shrinks what is wider than the paper, from its least width in ems. Copies are
  // measured, all at once, because the originals may be folded away or held back.
  function measure(page) {
    const originals = [...page.querySelectorAll("div.math > mjx-container, table")];
    const bench = Object.assign(document.createElement("div"), { className: "print-bench" });
    const copies = originals.map((original) => original.cloneNode(true));
    bench.append(...copies);
    page.append(bench);
    const widths = copies.map((copy) => copy.offsetWidth / parseFloat(getComputedStyle(copy).fontSize));
    bench.remove();
    originals.forEach((original, k) => original.style.setProperty("--ems", widths[k] * 1.02 || 1));
  }

  let restore = null;
  addEventListener("beforeprint", () => {
    if (restore) return;
    const root = document.documentElement.dataset;
    const { theme } = root;
    const folded = document.querySelectorAll("article details:not([open])");
    root.theme = "light";
    folded.forEach((fold) => (fold.open = true));
    document.querySelectorAll("article > section").forEach(measure);
    restore = () => {
      root.theme = theme;
      folded.forEach((fold) => (fold.open = false));
    };
  });
  addEventListener("afterprint", () => {
    restore?.();
    restore = null;
  });
})();
