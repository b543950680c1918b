// Drag and resize a cell. Places are in cents, and the tables hold money in thousandths.
(window.plays ??= {}).cell = (root, tables, kit) => {
  const { html, svg, button, clamp, fixed, measured, plane, slider, shade, within } = kit;
  const LAST = 100;
  const money = (thousandths) => fixed(thousandths / 1000, 3);
  const cents = (amount) => fixed(amount / 100);
  let base, bonus, side;
  let chosen; // the place of the market whose button is pressed
  let market; // its tables, once they are unpacked

  // Undo `_pack` of booktools/rendering/cell.py.
  function unpack(text) {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Response(inflated).arrayBuffer().then((buffer) => {
      const entries = new Int32Array(buffer);
      for (let k = 1; k < entries.length; k++) entries[k] += entries[k - 1];
      return entries;
    });
  }
  const unpacking = tables.markets.map(({ contracts, cells }) => Promise.all([unpack(contracts), unpack(cells)]));

  function contractAt(across, up) {
    const [V, P, U] = [0, 1, 2].map((table) => market.contracts[(table * (LAST + 1) + up) * (LAST + 1) + across]);
    return { V, P, U };
  }
  function measures() {
    let first = 0;
    for (let smaller = 1; smaller < side; smaller++) first += tables.measures.length * (LAST + 1 - smaller) ** 2;
    const places = LAST + 1 - side;
    const entry = (table) => market.cells[first + (table * places + bonus) * places + base];
    return Object.fromEntries(tables.measures.map((name, table) => [name, entry(table)]));
  }

  function place(newBase, newBonus, newSide = side) {
    side = clamp(Math.round(newSide), 1, LAST);
    [base, bonus] = [newBase, newBonus].map((amount) => clamp(Math.round(amount), 0, LAST - side));
    update();
    remember();
  }
  const remember = () => save.soon([base, bonus, side, chosen]);
  const resize = (to) => place(base, bonus, Math.min(to, LAST - Math.max(base, bonus)));

  const ticks = [0, 25, 50, 75, 100];
  const map = plane({
    x: [-0.5, LAST + 0.5],
    y: [-0.5, LAST + 0.5],
    xLabel: "base pay",
    yLabel: "bonus",
    xTicks: ticks,
    yTicks: ticks,
    tick: (amount) => String(amount / 100),
    redraw: update,
  });
  let held; // the press that took hold of the cell, and its place from the lower anchor
  book.followPointer(map.surface, (pointer, press) => {
    if (held?.press !== press) {
      const offsets = map.pointAt(press).map((amount, axis) => amount - [base, bonus][axis]);
      const isInside = offsets.every((offset) => 0 <= offset && offset <= side);
      held = { press, offsets: isInside ? offsets : [side / 2, side / 2] };
    }
    place(...map.pointAt(pointer).map((amount, axis) => amount - held.offsets[axis]));
  });
  const moveHandle = map.handle();
  const keys = map.takeKeys({
    name: "Map of utility",
    keys: "On the map, the arrow keys move the cell, and with Shift they resize it.",
    nudge: (dx, dy, { shiftKey }) => (shiftKey ? place(base, bonus, side + dx + dy) : place(base + dx, bonus + dy)),
  });

  const arrows = svg("svg", { viewBox: "-22 -22 44 44" }, svg("circle", { r: 13 }), svg("path", { d: "M-6,6L6,-6M0,-6h6v6M0,6h-6v-6" }));
  const grip = html("div", { class: "cell-grip handle", "aria-hidden": "true", title: "Drag to resize" }, arrows);
  let gripped; // the press that took hold of the grip, and the side at that time
  book.followPointer(grip, (pointer, press) => {
    if (gripped?.press !== press) gripped = { press, side };
    const outwards = (pointer.clientX - press.clientX + press.clientY - pointer.clientY) / 2;
    resize(gripped.side + outwards / (map.x(1) - map.x(0)));
  });
  map.frame.append(grip);

  const anchor = (x, y) => svg("circle", { class: "cell-anchor", cx: x, cy: y, r: 4.5 });
  const label = (x, y, text, align = "start", kind = "") => svg("text", { x, y, "text-anchor": align, class: kind }, text);
  const box = (kind, left, top, right, bottom) => svg("rect", { class: kind, x: left, y: top, width: right - left, height: Math.max(bottom - top, 0) });

  function drawCell() {
    const [left, right, bottom, top] = [map.x(base), map.x(base + side), map.y(bonus), map.y(bonus + side)];
    map.layer.replaceChildren(
      box("cell-halo", left, top, right, bottom),
      box("cell-outline", left, top, right, bottom),
      anchor(left, bottom),
      anchor(right, top),
      label(Math.max(left - 19, map.x(0) + 6), Math.min(bottom + 16, map.y(0) - 6), "x⁻", "start", "cell-name"),
      label(Math.max(right - 22, map.x(0) + 2), Math.max(top - 7, map.y(LAST) + 16), "x⁺", "start", "cell-name"),
    );
    moveHandle([base + side / 2, bonus + side / 2], right - left);
    // Beside the corner and not on it, so that a small cell can still be picked up.
    grip.style.left = `${Math.min(right + 14, map.x(LAST) + 6)}px`;
    grip.style.top = `${Math.max(top - 14, map.y(LAST) - 6)}px`;
  }

  // The utilities in the cell, against the bonus, between the floor and the ceiling.
  const trap = svg("svg", { class: "cell-trap", "aria-hidden": "true" });
  const frame = html("div", { class: "cell-frame" }, trap);
  const room = measured(frame, update);

  function drawTrap({ lowest, highest, floor, ceiling }) {
    const [left, right, top, bottom] = [46, room.width - 34, 2, room.height - 20];
    // The scale stays put, so that the band is seen to shrink, until the band would not fit.
    const [least, most] = [Math.min(floor, lowest), Math.max(ceiling, highest)];
    const span = Math.max(1200, 1.3 * (most - least));
    const start = clamp(-400, most - 0.885 * span, least - 0.115 * span);
    const x = (up) => left + 8 + ((up - bonus) / side) * (right - left - 16);
    const y = (utility) => bottom - ((utility - start) / span) * (bottom - top);
    const step = 500 * Math.ceil(span / 2500);
    const scale = [];
    for (let mark = Math.ceil(start / step) * step; mark <= start + span; mark += step) {
      scale.push(svg("path", { class: "cell-axis", d: `M${left},${y(mark)}h-4` }), label(left - 6, y(mark) + 4, fixed(mark / 1000, 1), "end"));
    }
    const spread = (count) => Array.from({ length: count + 1 }, (_, k) => Math.round((k * side) / count));
    const dots = spread(Math.min(side, 10)).flatMap((across) =>
      spread(Math.min(side, 50)).map((up) => `M${x(bonus + up)},${y(contractAt(base + across, bonus + up).U)}h0`),
    );
    const [lower, upper] = [0, side].map((offset) => y(contractAt(base + offset, bonus + offset).U));
    trap.replaceChildren(
      box("cell-band", left, y(ceiling), right + 28, y(floor)),
      svg("path", { class: "cell-limits", d: [floor, ceiling].map((limit) => `M${left},${y(limit)}H${right + 28}`).join("") }),
      svg("path", { class: "cell-reach", d: [lowest, highest].map((limit) => `M${left},${y(limit)}H${right + 12}`).join("") }),
      box("cell-width", right + 3, y(highest), right + 13, y(lowest)),
      box("cell-virtual", right + 18, y(ceiling), right + 28, y(floor)),
      svg("path", { class: "cell-dots", d: dots.join("") }),
      anchor(x(bonus), lower),
      anchor(x(bonus + side), upper),
      label(x(bonus), lower - 8, "x⁻", "start", "cell-name"),
      label(x(bonus + side) - 2, upper + 17, "x⁺", "end", "cell-name"),
      label(right + 28, y(ceiling) - 4, "ceiling", "end"),
      label(right + 28, y(floor) + 13, "floor", "end"),
      svg("path", { class: "cell-axis", d: `M${left},${top}V${bottom}H${right}` }),
      ...scale,
      svg("text", { transform: `translate(10,${(top + bottom) / 2})rotate(-90)`, "text-anchor": "middle" }, "utility U"),
      label(x(bonus), bottom + 15, cents(bonus), "middle"),
      label((left + right) / 2, bottom + 15, "bonus", "middle"),
      label(x(bonus + side), bottom + 15, cents(bonus + side), "middle"),
    );
  }

  const shown = {};
  const number = (tag, name) => (shown[name] = html(tag, { "data-shows": name }));
  const card = (kind, rows) =>
    html("div", { class: `cell-card ${kind}` }, Object.entries(rows).map(([name, text]) => html("div", {}, html("span", {}, text), number("span", name))));
  const cards = html(
    "div",
    { class: "cell-cards" },
    card("cell-truth", { highest: "highest U", lowest: "lowest U", width: "width" }),
    card("cell-bound", { ceiling: "ceiling V⁺ − P⁻", floor: "floor V⁻ − P⁺", virtual: "virtual width" }),
  );
  const anchors = html(
    "table",
    { class: "cell-anchors" },
    html("tr", {}, ["anchor", "base, bonus", "payments", "V", "P", "U"].map((text) => html("th", { scope: "col" }, text))),
    Object.entries({ upper: "x⁺", lower: "x⁻" }).map(([name, text]) =>
      html("tr", {}, html("th", { scope: "row" }, text), ["increments", "payments", "V", "P", "U"].map((part) => number("td", `${name} ${part}`))),
    ),
  );
  const spoken = html("div", { class: "visually-hidden", role: "status" });
  const range = (min) => ({ min, max: LAST - 1 + min, format: cents });
  const sliders = [
    slider("Base pay", range(0), (to) => place(to, bonus)),
    slider("Bonus", range(0), (to) => place(base, to)),
    slider("Side", range(1), (to) => place(base, bonus, to)),
  ];

  function update() {
    [base, bonus, side].forEach((amount, k) => sliders[k].set(amount));
    if (!market) return;
    const amounts = measures();
    drawCell();
    drawTrap(amounts);
    for (const [name, amount] of Object.entries(amounts)) shown[name].textContent = money(amount);
    for (const [name, across, up] of [["lower", base, bonus], ["upper", base + side, bonus + side]]) {
      shown[`${name} increments`].textContent = `${cents(across)}, ${cents(up)}`;
      shown[`${name} payments`].textContent = `${cents(across)}, ${cents(across + up)}`;
      for (const [part, amount] of Object.entries(contractAt(across, up))) shown[`${name} ${part}`].textContent = money(amount);
    }
    spoken.textContent = `Base pay ${cents(base)}, bonus ${cents(bonus)}, side ${cents(side)}: width ${money(amounts.width)}, virtual width ${money(amounts.virtual)}.`;
  }

  async function choose(position) {
    chosen = position;
    root.setAttribute("aria-busy", true);
    const [contracts, cells] = await unpacking[position];
    if (chosen !== position) return; // another was chosen in the meantime
    root.removeAttribute("aria-busy");
    market = { contracts, cells };
    const utilities = contracts.subarray(2 * (LAST + 1) ** 2);
    const [lowest, highest] = [Math.min(...utilities), Math.max(...utilities)];
    map.paint(LAST + 1, LAST + 1, (across, up) => shade((contractAt(across, up).U - lowest) / (highest - lowest || 1)));
    choices.forEach((choice, k) => choice.setAttribute("aria-pressed", k === position));
    update();
  }
  const choices = tables.markets.map(({ name }, position) => {
    const pick = () => {
      choose(position);
      remember();
    };
    return button(name, pick, { "aria-pressed": "false" });
  });

  const note = (text) => html("div", { class: "cell-note" }, text);
  root.append(
    html("div", { class: "play-buttons", role: "group", "aria-label": "Market" }, choices),
    html(
      "div",
      { class: "play-columns" },
      html("div", { class: "cell-numbers" }, note("Each small dot is a contract in the cell."), frame, cards),
      html("div", { class: "cell-map" }, note("Drag the cell. Its round grip resizes it."), map.element),
    ),
    anchors,
    html("div", { class: "cell-sliders" }, note("Or set the lower anchor and the side:"), sliders.map(({ element }) => element)),
    html("div", { class: "play-note" }, kit.ROUNDING),
    keys,
    spoken,
  );
  const save = kit.keep((stored) => {
    const state = stored ?? [...tables.start, 0];
    side = within(state[2], 1, LAST);
    [base, bonus] = [0, 1].map((axis) => within(state[axis], 0, LAST - side));
    choose(within(state[3], 0, choices.length - 1));
    update();
  });
};
