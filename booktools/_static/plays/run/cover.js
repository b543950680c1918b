// The welcome page's run of AgnosticZooming, which plays by itself.
(window.plays ??= {}).cover = (root, tables, kit) => {
  const { html, svg, fixed, whole } = kit;
  const { moments, cells, best } = tables;
  const [last, TRAIL, MILLISECONDS] = [moments.length - 1, 6, 25000];
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  let at, from; // places in `moments`: the one on show, and the one at which Play was pressed
  let isTouched; // until the reader takes over, there is nothing of hers to keep

  const map = book.run.map(tables, kit, draw);
  const STAR = "M0,-11 2.6,-3.6 10.5,-3.4 4.2,1.4 6.5,8.9 0,4.4 -6.5,8.9 -4.2,1.4 -10.5,-3.4 -2.6,-3.6Z";
  const mark = {
    best: () => svg("path", { class: "run-star", d: STAR }),
    recommended: () => svg("path", { class: "run-diamond", d: "M0,-8 8,0 0,8 -8,0Z" }),
    posted: () => svg("circle", { class: "run-dot", r: 4 }),
  };
  const [fresh, star, diamond] = [svg("g"), mark.best(), mark.recommended()];
  const dots = Array.from({ length: TRAIL }, mark.posted);
  map.layer.append(fresh, ...dots, star, diamond);
  const put = (shape, [base, bonus]) => (shape.style.transform = `translate(${map.x(base)}px,${map.y(bonus)}px)`);

  const facts = html("dl", { class: "run-facts" });
  function fact(name, title) {
    const key = mark[name] ? svg("svg", { viewBox: "-11 -11 22 22", "aria-hidden": "true" }, mark[name]()) : "";
    const value = html("dd", { "data-fact": name });
    facts.append(html("dt", {}, key, title), value);
    return value;
  }
  const posted = fact("posted", "Just posted");
  const recommended = fact("recommended", "Recommended so far");
  const contract = ([base, bonus]) => `base pay ${fixed(base)}, bonus ${fixed(bonus)}`;
  const earning = (worth) => html("span", {}, "earns ", html("b", {}, fixed(worth, 3)), " a page");
  fact("best", "The best contract").append(`${contract(best.at)} `, earning(best.worth));
  const average = fact("average", "All pages so far, mistakes included");

  function draw() {
    const t = moments[at];
    const active = map.show(t);
    // New cells light up and fade.
    const lit = active.filter((k) => at < last && cells[k].born > (moments[at - TRAIL] ?? 0));
    const glow = (k) => 0.5 * (1 - (at - moments.findIndex((moment) => moment >= cells[k].born)) / TRAIL);
    fresh.replaceChildren(...lit.map((k) => svg("path", { d: map.outline(cells[k].box), fill: "#fff", opacity: glow(k) })));
    dots.forEach((dot, age) => {
      put(dot, tables.posted[Math.max(at - age, 0)]);
      dot.style.opacity = 0.6 ** age;
    });
    put(star, best.at);
    put(diamond, tables.recommended[at]);
    posted.textContent = contract(tables.posted[at]);
    recommended.replaceChildren(`${contract(tables.recommended[at])} `, earning(tables.worth[at]));
    average.replaceChildren("earn ", html("b", {}, fixed(tables.average[at], 3)), " a page");
    scrubber.set(at);
  }
  function goTo(position) {
    at = position;
    draw();
    if (isTouched) save.soon(at);
  }
  const playing = kit.player({
    start: () => goTo((from = at === last ? 0 : at)),
    advance(elapsed) {
      // The first moments are single rounds, so they get more time.
      const share = (from / last) ** (2 / 3) + elapsed / MILLISECONDS;
      const position = kit.clamp(Math.floor(last * share ** 1.5), from, last);
      if (position !== at) goTo(position);
      if (at === last) playing.pause();
    },
  });
  const scrubber = kit.slider("Pages", { min: 0, max: last, format: (k) => whole(moments[k]) }, (k) => {
    playing.pause();
    goTo(k);
  });
  root.classList.add("run", "run-cover");
  root.append(
    html("div", { class: "run-controls" }, playing.element, scrubber.element),
    html("div", { class: "play-columns" }, map.element, facts),
  );

  const watcher = new IntersectionObserver(
    (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      watcher.disconnect();
      playing.play();
    },
    { threshold: 0.5 },
  );
  function takeOver() {
    watcher.disconnect();
    isTouched = true;
    save.soon(at);
  }
  playing.element.addEventListener("click", takeOver);
  scrubber.element.addEventListener("input", takeOver);

  const save = kit.keep((stored) => {
    playing.pause();
    watcher.disconnect();
    isTouched = stored !== null;
    at = isTouched ? kit.within(stored, 0, last) : calm ? last : 0;
    draw();
    if (!isTouched && !calm) watcher.observe(map.element);
  });
};
