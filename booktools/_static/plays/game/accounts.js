// How far the game has come, and what each batch earned: as a total, as bars and as a table.
(book.game ??= {}).accounts = ({ batches, workers, markets }, { html, sum }) => {
  const { dollars, inCents } = book.game.money;
  const [place, progress] = ["market", "progress"].map((shows) => html("span", { "data-shows": shows }));
  const total = html("b", { "data-shows": "total" });
  const strip = html("div", { class: "game-strip", "aria-hidden": "true" });
  const rows = html("tbody");

  // The bars are scaled by the player's own batches, so they tell nothing of the market.
  function drawStrip(earnings) {
    const [low, high] = [Math.min(0, ...earnings), Math.max(20 * workers, ...earnings)];
    const percent = (amount) => `${(100 * amount) / (high - low)}%`;
    const bar = (earned) =>
      html("i", { class: earned < 0 && "loss", style: `bottom:${percent(Math.min(earned, 0) - low)};height:${percent(Math.abs(earned))}` });
    strip.replaceChildren(...Array.from({ length: batches }, (_, k) => html("span", {}, k < earnings.length ? bar(earnings[k]) : [])));
  }

  function draw({ visited, posted, left }) {
    const earnings = posted.map(({ earned }) => earned);
    place.textContent = `Market ${visited.length} of ${markets.length}`;
    progress.textContent = left ? `${left} of ${batches} batches left` : "Game over";
    total.textContent = dollars(sum(earnings), 2);
    drawStrip(earnings);
    const entries = posted.map(({ offer, counts, earned }, k) => [k + 1, ...offer.map(inCents), ...counts, dollars(earned, 2)]);
    rows.replaceChildren(...entries.map((row) => html("tr", {}, row.map((entry) => html("td", {}, String(entry))))));
  }

  const header = ["batch", "base pay", "bonus", ...book.game.OUTCOMES, "earned"].map((name) => html("th", { scope: "col" }, name));
  const table = html("table", {}, html("thead", {}, html("tr", {}, header)), rows);
  return {
    summary: html("div", { class: "game-purse" }, place, progress, html("span", {}, "Earned ", total), strip),
    ledger: html("details", { class: "game-ledger" }, html("summary", {}, "All your batches"), table),
    draw,
  };
};
