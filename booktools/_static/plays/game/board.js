// The game's board: the contract in hand, those tried, and at the end the market's true earnings.
(book.game ??= {}).board = (tables, kit, redraw) => {
  const { html, svg, clamp } = kit;
  const { dollars, named } = book.game.money;
  const STAR = "M0,-12l3.2,7.6 8.2,.7 -6.2,5.4 1.9,8 -7.1,-4.3 -7.1,4.3 1.9,-8 -6.2,-5.4 8.2,-.7z";

  const ticks = [0, 20, 40, 60, 80, 100];
  const plane = kit.plane({
    x: [-0.5, 100.5],
    y: [-0.5, 100.5],
    xTicks: ticks,
    yTicks: ticks,
    xLabel: "base pay (cents)",
    yLabel: "bonus (cents)",
    redraw,
  });
  const [marks, cursor] = [svg("g"), svg("g", { class: "game-cursor" })];
  const corner = html("div", { class: "game-corner" });
  const moveHandle = plane.handle();
  plane.layer.append(marks, cursor);
  const at = ([base, bonus]) => [plane.x(base), plane.y(bonus)];
  const dot = (offer, attributes) => svg("circle", { cx: at(offer)[0], cy: at(offer)[1], ...attributes });

  function drawContract({ contract, posted }) {
    const [x, y] = at(contract);
    const guides = svg("path", { d: `M${plane.x(0)},${y}H${x}V${plane.y(0)}` });
    const isUntouched = !posted.length && String(contract) === String(tables.start);
    const hint = isUntouched ? [svg("text", { x: x + 16, y: y + 4.5 }, "Drag me, then post")] : [];
    cursor.replaceChildren(guides, dot(contract, { r: 10 }), ...hint);
    moveHandle(contract);
    const terms = (page, value, pay) =>
      html("div", { "data-shows": `${page}-terms` }, html("b", {}, `A ${page} page`), ` is worth ${value}¢`, html("br"),
        `you pay ${pay}¢, ${pay > value ? "lose" : "keep"} ${Math.abs(value - pay)}¢`);
    corner.replaceChildren(terms("rough", tables.values[0], contract[0]), terms("clean", tables.values[1], kit.sum(contract)));
  }

  // Where labels would collide, the best and the latest keep theirs.
  function labels(trials, best) {
    const taken = trials.map(({ offer }) => [...at(offer), 4, 4]);
    const isBest = ({ offer }) => String(offer) === String(best.offer);
    return [...trials].sort((a, b) => isBest(b) - isBest(a)).flatMap((trial) => {
      const [[x, y], text] = [at(trial.offer), dollars(trial.earned)];
      const half = 4 * text.length;
      const box = [[half + 10, 0], [0, -18], [-half - 10, 0], [0, 18], [half + 6, -16], [half + 6, 16], [-half - 6, -16]]
        .map(([dx, dy]) => [x + dx, y + dy, half, 6])
        .filter(([u, v]) => u - half > 0 && u + half < plane.size.width + 12 && v > 0 && v + 6 < plane.size.height)
        .find(([u, v]) => taken.every(([a, b, w, h]) => Math.abs(u - a) > half + w || Math.abs(v - b) > 6 + h));
      if (!box) return [];
      taken.push(box);
      // A level line to the label would read as a minus sign.
      const tip = box[1] === y ? [x, y] : [clamp(x, box[0] - half, box[0] + half), clamp(y, box[1] - 6, box[1] + 6)];
      return [
        svg("path", { class: "game-leader", d: `M${x},${y}L${tip}` }),
        svg("text", { x: box[0], y: box[1] + 4.5, class: isBest(trial) ? "game-label best" : "game-label" }, text),
      ];
    });
  }

  function drawTrials({ trials, bestTrial }) {
    const fill = (earned) => `rgb(${kit.shade(earned / Math.max(bestTrial.earned, 1))})`;
    const dots = trials.map(({ offer, earned }) => dot(offer, { r: 5.5, class: "game-tried", fill: fill(earned) }));
    marks.replaceChildren(...labels(trials, bestTrial), ...dots.reverse());
    plane.wipe();
  }

  function drawTruth(tour) {
    const { market, posted, trials } = tour;
    const top = tour.worth(market.best);
    plane.paint(101, 101, (base, bonus) => kit.shade(tour.worth([base, Math.min(bonus, 100 - base)]) / top));
    cursor.replaceChildren();
    marks.replaceChildren(
      svg("polyline", { class: "game-path", points: posted.map(({ offer }) => at(offer)).join(" ") }),
      svg("path", { class: "game-star", d: STAR, transform: `translate(${at(market.best)})` }),
      ...trials.map(({ offer }, k) => dot(offer, { r: k ? 3 : 5, class: k ? "game-step" : "game-step last" })).reverse(),
    );
    const shades = [0, 0.25, 0.5, 0.75, 1].map((level) => `rgb(${kit.shade(level)})`);
    const line = (shows, mark, name, offer) =>
      html("div", { "data-shows": shows }, html("span", {}, mark), html("b", {}, ` ${name}:`),
        ` ${dollars(tour.worth(offer))} a batch`, html("br"), named(offer));
    corner.replaceChildren(
      line("best", "☆", "Best", market.best),
      line("last", "●", "Your last", posted.at(-1).offer),
      html("div", { class: "game-scale", style: `--shades:${shades}` }, html("span", {}, "≤ $0"), html("span", {}, dollars(top))),
    );
  }

  function draw(tour) {
    plane.surface.inert = !tour.left;
    if (!tour.left) return drawTruth(tour);
    drawTrials(tour);
    drawContract(tour);
  }
  const element = html("div", { class: "game-board" }, html("div", { class: "game-map" }, plane.element, corner));
  return { element, plane, draw, drawContract };
};
