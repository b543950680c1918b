// Step through a recorded run of AgnosticZooming, and guess each next cell.
// All that is on the screen is as it stands after round t.
(window.plays ??= {}).run = (root, tables, kit) => {
  const { html, svg, fixed, whole, within } = kit;
  const { cells, anchors, moments } = tables;
  const map = book.run.map(tables, kit, draw);
  const record = book.run.record(tables, map.activeAfter);
  const words = book.run.words(tables, kit, record);
  const { last } = record;

  let t;
  let guess; // the cell picked for the next round, or null
  let answered; // the cell that was picked for this round, or null
  let marks; // for each round, whether the first guess at it was right

  function restore(stored) {
    playing.pause();
    const state = stored ?? { t: 1, guess: null, answered: null, marks: [] };
    t = within(state.t, 1, last);
    const isPick = (cell, round) => cell === null || (round < last && map.activeAfter(round).includes(cell));
    if (!isPick(state.guess, t) || !isPick(state.answered, t - 1)) throw new RangeError("no such cell is active");
    ({ guess, answered } = state);
    marks = new Map(state.marks.map(([round, isRight]) => [within(round, 2, last), isRight === true]));
    draw();
  }
  function changed() {
    draw();
    save.soon({ t, guess, answered, marks: [...marks] });
  }

  function goTo(round, picked = null) {
    [t, guess, answered] = [Math.min(round, last), null, picked];
    if (picked !== null && !marks.has(t)) marks.set(t, words.judge(t, picked).isRight);
    changed();
  }
  function step(round) {
    playing.pause();
    if (round >= 1 && round <= last) goTo(round, round === t + 1 ? guess : null);
  }
  function choose(cell) {
    playing.pause();
    if (cell === undefined || t === last) return;
    guess = cell;
    changed();
  }

  function drawMap(active, rivals) {
    const now = record.round(t);
    // A cell keeps its place in this list when it is picked, so that no label moves.
    const kinds = new Map([...rivals.map(({ cell }) => [cell, "rival"]), [now.cell, "played"]]);
    if (guess !== null) kinds.set(guess, "guess");
    const marked = [...kinds].map(([cell, kind]) => ({ cell, kind, box: cells[cell].box }));
    const outlines = ["rival", "played", "guess"].flatMap((layer) =>
      marked.filter(({ kind }) => kind === layer).map(({ box }) => svg("path", { class: `run-outline ${layer}`, d: map.outline(box) })),
    );
    const dots = anchors[now.cell].map(([base, bonus], k) =>
      svg("circle", { class: `run-anchor${k === now.anchor ? " posted" : ""}`, cx: map.x(base), cy: map.y(bonus), r: k === now.anchor ? 5 : 3 }),
    );
    // A cell that has been split cannot be picked, so it has no label.
    const labels = book.run.labels(map, kit, marked.filter(({ cell }) => active.includes(cell)), anchors[now.cell]);
    overlay.replaceChildren(...outlines, ...labels, ...dots);
  }

  function drawPrompt() {
    const verdict = guess === null && answered !== null ? words.judge(t, answered) : null;
    const question = [html("b", {}, "Which cell is next?"), " Pick its bar, or pick it on the map. Then press Next round."];
    const said = guess !== null ? words.guess(guess) : (verdict?.words ?? (t === last ? ["The run is over."] : question));
    const tally = marks.size && guess === null ? `${kit.sum([...marks.values()])} of ${marks.size} right.` : "";
    prompt.className = `run-prompt${verdict ? (verdict.isRight ? " right" : " wrong") : ""}`;
    prompt.replaceChildren(...said, " ", html("span", { class: "run-tally" }, tally));
  }

  function draw() {
    const [active, rivals] = [map.show(t), record.standings(t).slice(0, tables.rivals)];
    drawMap(active, rivals);
    drawPrompt();
    bars.show(rivals, { played: record.round(t).cell, guess, canGuess: t < last });
    post.replaceChildren(...words.post(t));
    test.replaceChildren(...words.splitTest(t));
    totals.textContent = `${active.length} active ${active.length === 1 ? "cell" : "cells"}, regret ${fixed(record.round(t).regret, 1)}`;
    scrubber.set(moments.findLastIndex((moment) => moment <= t));
    // A disabled button would drop the keyboard's focus.
    [[back, t === 1], [next, t === last], [split, !record.splitAfter(t)]].forEach(([button, off]) => button.setAttribute("aria-disabled", off));
  }

  // A click's own place is rounded, or moved towards a label, and the smallest cells are 4 pixels wide.
  let press;
  map.frame.addEventListener("pointerdown", (event) => (press = event));
  map.frame.addEventListener("click", (click) => {
    const label = click.target.closest(".run-label");
    choose(label ? Number(label.dataset.cell) : map.cellAt(map.pointAt(press ?? click)));
  });
  const keys = map.takeKeys({
    name: "Map of the cells",
    keys: "On the map, the arrow keys pick a cell and Enter plays the next round.",
    nudge: (dx, dy) => choose(guess === null ? (record.bornIn(t)[0] ?? record.round(t).cell) : map.neighbour(guess, dx, dy)),
    enter: () => step(t + 1),
  });
  const overlay = map.layer.appendChild(svg("g"));

  const bars = book.run.bars(tables, kit, choose);
  const [post, test, totals] = ["run-post", "run-test", "run-totals"].map((name) => html("span", { class: name }));
  const prompt = html("p", { "aria-live": "polite" });
  const story = html("p", { class: "run-story" }, post, " ", test);
  const back = kit.button("Back", () => step(t - 1));
  const next = kit.button("Next round", () => step(t + 1), { class: "primary" });
  const split = kit.button("Next split", () => step(record.splitAfter(t)));
  let pace, due; // rounds a second, and when the next picture is due
  const playing = kit.player({
    start() {
      [pace, due] = [0.8, t === last ? 1000 : 0];
      goTo(t === last ? 1 : t);
    },
    advance(elapsed) {
      if (elapsed < due) return;
      const wait = Math.max(1000 / pace, 150);
      goTo(t + Math.round((pace * wait) / 1000));
      [pace, due] = [Math.min(pace * (1 + wait / 6000), 250), elapsed + wait];
      if (t === last) playing.pause();
    },
    changed: (isPlaying) => story.setAttribute("aria-live", isPlaying ? "off" : "polite"),
  });
  const scrubber = kit.slider("Round", { min: 0, max: moments.length - 1, format: () => whole(t) }, (k) => {
    playing.pause();
    goTo(moments[k]);
  });

  const heading = html("p", { class: "run-heading" }, html("b", {}, "The highest indices now:"), " U + W + radius");
  root.classList.add("run", "run-steps");
  // The buttons come last, so that a phone shows them together with the bars.
  root.append(
    story,
    html(
      "div",
      { class: "play-columns" },
      html("div", { class: "run-map" }, map.element, totals),
      html("div", {}, heading, bars.element, prompt),
    ),
    html("div", { class: "run-controls" }, html("div", { class: "play-buttons" }, back, next, split, playing.element), scrubber.element),
    html("div", { class: "play-note" }, kit.ROUNDING),
    keys,
  );
  const save = kit.keep(restore);
};
