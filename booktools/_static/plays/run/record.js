// Looks things up in a recorded run. Every index, threshold and choice in it comes from Python.
(book.run ??= {}).record = ({ rounds, cells, anchors }, activeAfter) => {
  const last = rounds.cell.length;
  const round = (t) => Object.fromEntries(Object.entries(rounds).map(([name, column]) => [name, column[t - 1]]));
  const bornIn = (t) => [...cells.keys()].filter((k) => cells[k].born === t);
  const splitAfter = (t) => cells.find((cell) => cell.born > t)?.born;

  // The active cells as they stand after round t: the one played next, and then the rest by index.
  function standings(t) {
    const latest = [];
    for (let n = 1; n <= t; n++) latest[rounds.cell[n - 1]] = n;
    const next = rounds.cell[t];
    return activeAfter(t)
      .map((cell) => {
        const known = latest[cell] ? round(latest[cell]) : {};
        return { ...known, cell, index: known.index ?? Infinity, atomic: anchors[cell].length === 1 };
      })
      .sort((a, b) => (b.cell === next) - (a.cell === next) || b.index - a.index || a.cell - b.cell);
  }
  return { last, round, bornIn, splitAfter, standings };
};
