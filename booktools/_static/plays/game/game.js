// You are the requester. This file holds the controls, and joins the other parts in its folder.
// The tables come from booktools/rendering/game.py. Money is in cents.
(window.plays ??= {}).game = (root, tables, kit) => {
  const { html, button, clamp } = kit;
  const { Tour, money } = book.game;
  const board = book.game.board(tables, kit, () => board.draw(tour));
  const crowd = book.game.crowd(tables, kit);
  const accounts = book.game.accounts(tables, kit);
  const noteNewButtons = book.game.guardAgainstSlips(root);
  const { plane } = board;
  let tour;

  function choose(base, bonus) {
    if (!tour.left) return;
    tour.contract = [base, clamp(bonus, 0, 100 - base)];
    drawSliders();
    board.drawContract(tour);
    save.soon(tour.state);
  }

  // No page is paid more than a dollar, so the other amount gives way.
  function set(which, cents) {
    const mine = clamp(cents, 0, 100);
    const other = Math.min(tour.contract[1 - which], 100 - mine);
    choose(...(which ? [other, mine] : [mine, other]));
    if (document.activeElement === plane.surface) spoken.textContent = money.named(tour.contract);
  }

  function post(times) {
    for (let batch = 0; batch < times && tour.left; batch++) tour.post();
    draw();
    save.now(tour.state);
    crowd.hop();
    spoken.textContent = crowd.inWords();
    if (tour.left) return;
    noteNewButtons();
    ending.focus({ preventScroll: true });
  }

  function moveOn() {
    tour.moveOn();
    draw();
    save.now(tour.state);
    noteNewButtons();
    plane.surface.focus({ preventScroll: true });
  }

  const drawSliders = () => sliders.forEach((slider, k) => slider.set(tour.contract[k]));
  function draw() {
    const isOver = !tour.left;
    once.textContent = `Post batch ${tour.posted.length + 1}`;
    back.disabled = !tour.posted.length;
    playing.hidden = isOver;
    ending.hidden = again.hidden = !isOver;
    ending.replaceChildren(...(isOver ? book.game.ending(tables, kit, tour) : []));
    spoken.textContent = "";
    root.classList.toggle("over", isOver);
    drawSliders();
    for (const part of [board, crowd, accounts]) part.draw(tour);
  }

  book.followPointer(plane.surface, (pointer) => {
    const [x, y] = plane.pointAt(pointer);
    const excess = Math.max(x + y - 100, 0) / 2;
    choose(clamp(Math.round(x - excess), 0, 100), Math.round(y - excess));
  });
  const keys = plane.takeKeys({
    name: "Your contract",
    keys: "On the board, the arrow keys move the contract by a cent, or by five with Shift, and Enter posts it.",
    nudge(dx, dy, { shiftKey }) {
      const which = dx ? 0 : 1;
      set(which, tour.contract[which] + (dx + dy) * (shiftKey ? 5 : 1));
    },
    enter: () => post(1),
  });
  const sliders = ["Base pay", "Bonus"].map((name, k) => {
    const slider = kit.slider(name, { min: 0, max: 100, format: money.inCents }, (cents) => set(k, cents));
    const stepper = (sign, word, by) => button(sign, () => set(k, tour.contract[k] + by), { "aria-label": `${name}: a cent ${word}` });
    slider.element.querySelector(".play-value").before(stepper("−", "less", -1));
    slider.element.append(stepper("+", "more", 1));
    return slider;
  });
  const once = button("", () => post(1), { class: "primary" });
  const back = button("Back to my best", () => choose(...tour.bestTrial.offer));
  const rest = button("Repeat to the end", () => post(tour.left));
  const again = button("Play a new market", moveOn, { class: "primary game-again" });
  const buttons = html("div", { class: "game-buttons" }, once, back, rest);
  const playing = html("div", { class: "game-playing" }, crowd.elements, sliders.map(({ element }) => element), buttons, keys);
  const ending = html("div", { class: "game-ending", tabindex: -1 });
  const spoken = html("div", { class: "visually-hidden", role: "status" });

  const stage = html("div", { class: "game-stage" });
  const screen = book.game.screen(stage, kit);
  stage.append(
    html("div", { class: "game-top" }, accounts.summary, screen.toggle),
    html("div", { class: "game-columns" }, board.element, playing, ending, again),
    spoken,
  );
  const legend = html("div", { class: "play-note game-legend" }, "Each dot is a contract that you have tried, with its average earnings a batch.");
  root.classList.add("game");
  root.append(screen.element, legend, accounts.ledger);
  const save = kit.keep((stored) => {
    tour = new Tour(tables, stored);
    draw();
  });
};
