// Drag a contract. The tables are indexed [base pay][bonus] in cents, and hold money in thousandths.
(window.plays ??= {}).contract = (root, tables, kit) => {
  const { html, svg, button, clamp, fixed, measured, plane, shade } = kit;
  const { U, choices } = tables;
  const NAMES = ["base pay", "bonus"];
  const last = [U.length - 1, U[0].length - 1];
  let at;
  const [lowest, highest] = [Math.min(0, ...U.flat()), Math.max(1, ...U.flat())];
  const level = (utility) => (utility - lowest) / (highest - lowest);
  const money = (thousandths) => fixed(thousandths / 1000, 3);
  const cents = (amount) => fixed(amount / 100);
  const upTo = (end, step = 1) => Array.from({ length: Math.floor(end / step) + 1 }, (_, k) => k * step);

  function moveTo(point) {
    at = point.map((amount, axis) => clamp(Math.round(amount), 0, last[axis]));
    update();
    save.soon(at);
  }
  const along = (axis, amount) => at.map((old, k) => (k === axis ? amount : old));

  const map = plane({
    x: [-0.5, last[0] + 0.5],
    y: [-0.5, last[1] + 0.5],
    xLabel: "base pay",
    yLabel: "bonus",
    xTicks: upTo(last[0], last[0] > 50 ? 20 : 10),
    yTicks: upTo(last[1], last[1] > 50 ? 20 : 10),
    tick: (amount) => String(amount / 100),
    redraw() {
      const lines = tables.edges.map((ends) => `M${ends.map(([x, y]) => `${map.x(x)},${map.y(y)}`).join("L")}`);
      edges.setAttribute("d", lines.join(""));
      update();
    },
  });
  const edges = svg("path", { class: "contract-edges" });
  const guides = svg("path", { class: "contract-guides" });
  const dot = svg("circle", { class: "contract-dot", r: 8 });
  map.layer.append(edges, guides, dot);
  map.paint(last[0] + 1, last[1] + 1, (base, bonus) => shade(level(U[base][bonus])));
  const moveHandle = map.handle();
  book.followPointer(map.surface, (pointer) => moveTo(map.pointAt(pointer)));
  const keys = map.takeKeys({
    name: "Map of utility",
    keys: "On the map, the arrow keys move the contract by a cent, or by five with Shift.",
    nudge: (dx, dy, { shiftKey }) => moveTo([dx, dy].map((step, axis) => at[axis] + step * (shiftKey ? 5 : 1))),
  });

  // U along one axis, through the contract.
  function slice(axis) {
    const [zero, drops, slopes] = ["zero", "drops", "slopes"].map((part) => svg("path", { class: `contract-${part}` }));
    const mark = svg("circle", { class: "contract-mark", r: 5 });
    const picture = svg("svg", {}, zero, drops, slopes, mark);
    const ticks = [0, highest].map((utility) =>
      html("span", { style: `bottom:${100 * level(utility)}%` }, utility ? fixed(utility / 1000) : "0"),
    );
    const curve = html("div", { class: "contract-curve", "aria-hidden": "true" }, picture, ticks);
    const room = measured(curve, draw);
    book.followPointer(curve, ({ clientX }) => {
      moveTo(along(axis, ((clientX - curve.getBoundingClientRect().left) / room.width) * last[axis]));
    });
    const amount = html("b", { "data-shows": NAMES[axis] });
    const stepper = (sign, word, step) =>
      button(sign, () => moveTo(along(axis, at[axis] + step)), { "aria-label": `One cent ${word} ${NAMES[axis]}` });
    const element = html(
      "div",
      { class: "contract-slice" },
      html("div", { class: "contract-note" }, html("i", {}, "U"), ` as the ${NAMES[axis]} changes`),
      curve,
      html(
        "div",
        { class: "contract-stepper" },
        stepper("−", "less", -1),
        html("span", {}, `${NAMES[axis]} `, amount),
        stepper("+", "more", 1),
      ),
    );
    function draw() {
      const y = (utility) => room.height * (1 - level(utility));
      const contracts = upTo(last[axis]).map((each) => along(axis, each));
      const points = contracts.map(([base, bonus], k) => `${(room.width * k) / last[axis]},${y(U[base][bonus])}`);
      const efforts = contracts.map(([base, bonus]) => choices[base][bonus].join());
      const jumps = efforts.map((chosen, k) => k > 0 && chosen !== efforts[k - 1]);
      slopes.setAttribute("d", points.map((point, k) => (k && !jumps[k] ? `L${point}` : `M${point}h0`)).join(""));
      drops.setAttribute("d", points.map((point, k) => (jumps[k] ? `M${points[k - 1]}L${point}` : "")).join(""));
      zero.setAttribute("d", `M0,${y(0)}H${room.width}`);
      mark.setAttribute("transform", `translate(${points[at[axis]]})`);
      amount.textContent = cents(at[axis]);
    }
    return { element, draw };
  }
  const slices = [slice(0), slice(1)];

  const totals = Object.entries({ V: "value", P: "payment", U: "utility" }).map(([key, word]) => {
    const number = html("b", { "data-shows": key });
    const element = html("div", { class: `contract-${word}` }, html("span", {}, `${word} `, html("i", {}, key)), number);
    return { key, number, element };
  });
  const payoffs = tables.names.map(() => tables.efforts.map((_, effort) => html("td", { "data-effort": effort })));
  const heading = (scope, ...text) => html("th", { scope }, ...text);
  const workers = html(
    "table",
    { class: "contract-workers" },
    html("tr", {}, ["payoff if she", ...tables.efforts].map((text) => heading("col", text))),
    tables.names.map((name, type) =>
      html("tr", {}, heading("row", `${name} `, html("small", {}, tables.shares[type])), payoffs[type]),
    ),
  );
  const cliff = html("div", { "data-shows": "cliff" });
  // The longest sentence, unseen, holds the room for them all.
  const longest = tables.cliffs.flat().reduce((a, b) => (b.length > a.length ? b : a));
  const warning = html("div", { class: "contract-cliff" }, cliff, html("div", { "aria-hidden": "true" }, longest));
  const payments = html("b", { "data-shows": "payments" });
  const spoken = html("div", { class: "visually-hidden", role: "status" });

  function update() {
    const [base, bonus] = at;
    const [x, y] = [map.x(base), map.y(bonus)];
    dot.setAttribute("transform", `translate(${x},${y})`);
    moveHandle(at);
    guides.setAttribute("d", `M${map.x(-0.5)},${y}H${map.x(last[0] + 0.5)}M${x},${map.y(-0.5)}V${map.y(last[1] + 0.5)}`);
    slices.forEach(({ draw }) => draw());
    totals.forEach(({ key, number }) => (number.textContent = money(tables[key][base][bonus])));
    payoffs.forEach((row, type) =>
      row.forEach((entry, effort) => {
        entry.textContent = money(tables.payoffs[base][bonus][type][effort]);
        entry.classList.toggle("chosen", effort === choices[base][bonus][type]);
      }),
    );
    payments.textContent = `${cents(base)} rough, ${cents(base + bonus)} clean`;
    const sentence = tables.cliffs[base][bonus];
    cliff.textContent = sentence || "No cliff within one cent.";
    root.classList.toggle("on-a-cliff", Boolean(sentence));
    const efforts = tables.names.map((name, type) => `${name} ${tables.efforts[choices[base][bonus][type]]}`);
    spoken.textContent = `Base pay ${cents(base)}, bonus ${cents(bonus)}: ${efforts.join(", ")}. Utility ${money(U[base][bonus])}. ${sentence}`;
  }

  const [value, payment, utility] = totals.map(({ element }) => element);
  // On a phone the numbers stand above the map, where the hand does not cover them.
  root.append(
    html(
      "div",
      { class: "play-columns" },
      html(
        "div",
        { class: "contract-numbers" },
        html("div", { class: "contract-note" }, "Payments for a page: ", payments),
        workers,
        html("div", { class: "contract-totals" }, value, "−", payment, "=", utility),
        warning,
      ),
      html("div", { class: "contract-map" }, html("div", { class: "contract-note" }, "Drag the dot. Brighter is better for you."), map.element),
    ),
    html("div", { class: "contract-slices" }, slices.map(({ element }) => element)),
    html("div", { class: "play-note" }, kit.ROUNDING),
    keys,
    spoken,
  );
  const save = kit.keep((stored) => {
    at = stored === null ? tables.start : last.map((most, axis) => kit.within(stored[axis], 0, most));
    update();
  });
};
