// The workers of the latest batch. Only what they hand in is drawn: their effort stays hidden.
(book.game ??= {}).OUTCOMES = ["declined", "rough", "clean"];

book.game.crowd = ({ workers }, { html, svg }) => {
  const { OUTCOMES, money } = book.game;
  const HOP = [{ opacity: 0 }, { opacity: 1, transform: "translateY(-6px)" }, { opacity: 1 }];

  const figure = (outcome, place = {}) =>
    svg(
      "g",
      { class: `game-worker ${outcome}`, ...place },
      svg("path", { class: "body", d: "M3,4.5a3,3 0 1 1 6,0a3,3 0 1 1 -6,0M1.5,20v-7.5a4.5,4 0 0 1 9,0v7.5z" }),
      svg("rect", { x: 7.5, y: 7.5, width: 9, height: 11, rx: 1 }),
      svg("path", { class: "scrawl", d: "M9.5,11.5l2,-1.5 1,2 2,-1.5M9.5,15.5l2,-1.5 1,2 2,-1.5" }),
      svg("path", { class: "tick", d: "M9.7,13l1.7,2.2 3,-5" }),
    );
  const rows = Math.ceil(Math.sqrt(workers / 4));
  const figures = Array.from({ length: workers }, (_, k) =>
    figure("waiting", { transform: `translate(${18 * Math.floor(k / rows)},${22 * (k % rows)})` }),
  );
  const columns = Array.from({ length: Math.ceil(workers / rows) }, (_, k) => svg("g", {}, figures.slice(k * rows, (k + 1) * rows)));
  const picture = svg("svg", { class: "game-crowd", viewBox: `0 0 ${18 * columns.length} ${22 * rows}`, "aria-hidden": "true" }, columns);
  const counts = OUTCOMES.map((outcome) => html("b", { "data-shows": outcome }));
  const tallies = OUTCOMES.map((outcome, k) =>
    html("span", {}, svg("svg", { viewBox: "0 0 18 22", "aria-hidden": "true" }, figure(outcome)), counts[k], ` ${outcome}`),
  );
  const news = html("div", { class: "game-news" });

  function draw({ posted }) {
    const last = posted.at(-1);
    const queue = last ? OUTCOMES.flatMap((outcome, k) => Array(last.counts[k]).fill(outcome)) : Array(workers).fill("waiting");
    figures.forEach((worker, k) => worker.setAttribute("class", `game-worker ${queue[k]}`));
    counts.forEach((count, k) => (count.textContent = last ? last.counts[k] : "–"));
    if (!last) return news.replaceChildren(`${workers} workers await your offer.`);
    const isRecord = posted.length > 1 && posted.slice(0, -1).every(({ earned }) => earned < last.earned) && last.earned > 0;
    news.replaceChildren(
      `Batch ${posted.length} ${last.earned < 0 ? "lost" : "earned"} `,
      html("b", { "data-shows": "earned" }, money.dollars(Math.abs(last.earned), 2)),
      isRecord ? html("em", {}, " Best yet!") : "",
    );
  }

  function hop() {
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    columns.forEach((column, k) => column.animate(HOP, { duration: 350, delay: (450 * k) / columns.length, fill: "backwards" }));
  }
  const inWords = () => `${tallies.map((tally) => tally.textContent).join(", ")}. ${news.textContent}`;
  return { elements: [picture, html("div", { class: "game-tally" }, tallies), news], draw, hop, inWords };
};
