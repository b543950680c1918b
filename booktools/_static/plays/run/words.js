// What is said about a round of a recorded run, and about a guess at the next one.
(book.run ??= {}).words = ({ cells, anchors, zoomConstant }, { html, fixed, whole }, record) => {
  const bold = (text) => html("b", {}, text);
  const named = (cell) => `cell ${cell + 1}`;

  // Two numbers, with enough decimals to differ, unless they tie.
  function toldApart(a, b) {
    const decimals = [3, 4, 5, 6, 7, 8, 9].find((d) => fixed(a, d) !== fixed(b, d)) ?? 3;
    return [fixed(a, decimals), fixed(b, decimals)];
  }

  const equation = (left, right) => `${left}\u00a0=\u00a0${right}`; // it stays on one line

  function post(t) {
    const { cell, anchor, outcome, paid, gain } = record.round(t);
    const [base, bonus] = anchors[cell][anchor];
    const which = anchors[cell].length === 1 ? "only" : ["lower", "upper"][anchor];
    const result = ["She declined", "The page was rough", "The page was clean"][outcome];
    return [
      bold(`Round ${whole(t)} played ${named(cell)}`),
      ` at its ${which} anchor: base pay ${fixed(base)}, bonus ${fixed(bonus)}. `,
      `${result}, so you paid ${fixed(paid)} and gained ${fixed(gain)}.`,
    ];
  }

  function splitTest(t) {
    const { cell, plays, mean, width, radius, threshold } = record.round(t);
    const now = `Now ${equation("n", whole(plays))}, ${equation("U", fixed(mean, 3))} and ${equation("radius", fixed(radius, 3))}. `;
    if (anchors[cell].length === 1) return [now, "An atomic cell has no W: ", bold("no split"), "."];
    if (width === null) return [now, "W needs both anchors: ", bold("no split"), "."];
    const [left, right] = toldApart(width, threshold);
    const limit = zoomConstant === null ? right : equation(`${+zoomConstant.toPrecision(3)}/√${plays}`, right);
    if (cells[cell].split !== t) return [now, `${equation("W", left)} is not above ${limit}: `, bold("no split"), "."];
    const comparison = left === right ? `equals ${limit}, but rounding error puts it just above` : `is above ${limit}`;
    return [now, `${equation("W", left)} ${comparison}: `, bold("split"), "."];
  }

  function guess(cell) {
    const [left, bottom, right, top] = cells[cell].box.map((edge) => +edge.toFixed(3));
    return [bold(`Your guess: ${named(cell)}`), `, base pay ${left} to ${right}, bonus ${bottom} to ${top}. Press Next round.`];
  }

  // Whether this cell had the highest index when round t began, and why.
  function judge(t, cell) {
    const all = record.standings(t - 1);
    const [top, yours] = [all[0], all.find((each) => each.cell === cell)];
    const [high, low] = toldApart(top.index, yours.index);
    const [winner, guessed] = [named(top.cell), named(cell)];
    const verdict = (isRight, why) => ({ isRight, words: [bold(isRight ? "Right." : "No."), ` ${why}`] });
    if (yours === top) return verdict(true, `No index was above the ${high} of ${winner}.`);
    if (low === high) return verdict(true, `Your ${guessed} tied at ${high} with ${winner}, which was played.`);
    if (top.index === Infinity) return verdict(false, `Your ${guessed} had ${low}, but ${winner} was untried, so it had ∞.`);
    const lead = ([term]) => (top[term] ?? 0) - (yours[term] ?? 0);
    const [, name] = book.run.TERMS.reduce((a, b) => (lead(b) > lead(a) ? b : a));
    return verdict(false, `Your ${guessed} had ${low}, but ${winner} had ${high}, thanks most to its ${name}.`);
  }
  return { post, splitTest, guess, judge };
};
