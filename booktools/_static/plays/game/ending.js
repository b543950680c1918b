// The end of a game: the verdict, the market's story, and the player's score among the learners'.
(book.game ??= {}).ending = (tables, { html, fixed, sum }, tour) => {
  const { market, posted } = tour;
  const [you, best] = [sum(posted.map(({ offer }) => tour.worth(offer))), tables.batches * tour.worth(market.best)];
  const learners = Object.entries(market.learners).map(([name, earned]) => [name, 100 * earned]);
  const percent = Math.round((100 * you) / best);
  const beaten = learners.filter(([, earned]) => you > earned).length;
  const [, , heading] = tables.verdicts.find(([least, fewest]) => Math.max(percent, 0) >= least && beaten >= fewest);
  const result = `You scored ${fixed(percent, 0)}% of the best contract's earnings, and beat ${beaten} of the ${learners.length} learners.`;

  const ranked = [["Best contract", best], ["You", you], ...learners].sort((a, b) => b[1] - a[1]);
  const score = ([name, earned]) =>
    html(
      "div",
      { class: name === "You" && "you" },
      html("span", {}, name),
      html("span", {}, html("i", { style: `width:${(100 * Math.max(earned, 0)) / best}%;background:${tables.colours[name]}` })),
      html("span", {}, book.game.money.dollars(earned)),
    );
  return [
    html("p", { "data-shows": "verdict" }, html("b", { class: "game-verdict" }, heading), ` ${result}`),
    html("p", { "data-shows": "story" }, html("b", {}, `${market.name}.`), ` ${market.story}`),
    html("div", { class: "game-heading" }, "Expected earnings, with luck taken out"),
    html("div", { class: "game-scores" }, ranked.map(score)),
    html("p", { class: "game-method" }, tables.method),
  ];
};
