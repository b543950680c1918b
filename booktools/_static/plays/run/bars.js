// The highest indices of a recorded run, as bars. Pressing a bar calls `choose` with its cell.
(book.run ??= {}).TERMS = [["mean", "U"], ["width", "W"], ["radius", "radius"]];

// Each term starts where the last ended, and is thinner, so that a negative one hides nothing.
book.run.bars = (tables, kit, choose) => {
  const { TERMS } = book.run;
  const { html, fixed } = kit;
  const columns = (...entries) => entries.map((entry) => html("span", {}, entry));
  const names = TERMS.map(([term, name]) => html("span", {}, html("i", { class: `run-${term}` }), name));
  const head = html("div", { class: "run-row run-head" }, columns("cell"), names, columns("index"));
  const rows = Array.from({ length: tables.rivals }, () =>
    kit.button("", (event) => choose(Number(event.currentTarget.dataset.cell)), { class: "run-row" }),
  );
  const scale = html("div", { class: "run-scale", "aria-hidden": "true" });

  function show(rivals, { played, guess, canGuess }) {
    const stops = ({ mean, width, index }) => [0, mean, mean + (width ?? 0), index];
    const reached = rivals.filter((each) => each.index < Infinity).flatMap(stops);
    const low = Math.floor(4 * Math.min(0, ...reached)) / 4;
    const high = Math.ceil(4 * Math.max(0.5, tables.best, ...reached)) / 4;
    const share = (value) => (100 * (value - low)) / (high - low);
    const at = (name, value, text = "") => html("i", { class: name, style: `left:${share(value)}%` }, text);
    const piece = (term, from, to) =>
      html("i", {
        class: `run-${term}${to < from ? " negative" : ""}`,
        style: `left:${share(Math.min(from, to))}%;width:${Math.abs(share(to) - share(from))}%`,
      });
    rows.forEach((row, place) => {
      const rival = rivals[place];
      row.classList.toggle("empty", !rival);
      if (!rival) return row.replaceChildren();
      const { cell, index, plays, atomic } = rival;
      const ends = stops(rival);
      const bar = html("span", { class: "run-bar" }, at("run-zero", 0), at("run-best", tables.best));
      if (index === Infinity) bar.replaceChildren(html("i", { class: "run-infinite" }, plays ? "one anchor unplayed" : "new, not yet played"));
      else bar.append(...TERMS.map(([term], k) => piece(term, ends[k], ends[k + 1])), at("run-index", index));
      const numbers = TERMS.map(([term]) => (rival[term] == null ? "–" : fixed(rival[term], 3)));
      if (atomic) numbers[1] = "atomic";
      const badge = html("b", { class: `run-badge${cell === played ? " played" : ""}` }, String(cell + 1));
      row.replaceChildren(badge, ...columns(...numbers, fixed(index, 3)).flatMap((c) => [" ", c]), bar);
      row.dataset.cell = cell;
      row.disabled = !canGuess;
      row.setAttribute("aria-pressed", cell === guess);
    });
    const roomForBest = Math.abs(share(tables.best) - share(0)) > 9;
    scale.replaceChildren(at("", 0, "0"), roomForBest ? at("", tables.best, "OPT") : "", share(tables.best) < 85 ? at("run-end", high, String(high)) : "");
  }
  return { element: html("div", { class: "run-bars" }, head, rows, scale), show };
};
