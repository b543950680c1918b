// The course of the game, like contractlab/display/tour/rules.py. It draws nothing.
(book.game ??= {}).Tour = class {
  // `stored` is what `state` gave earlier, or null for a new tour. A damaged one is refused.
  constructor(tables, stored) {
    this.tables = tables;
    this.visited = []; // the markets since the tour last began, ending with the present one
    if (stored === null) this.moveOn();
    else this.#resume(stored);
  }

  #resume({ visited, contract, posted }) {
    const { within, sum } = book.kit;
    const { markets, batches, workers } = this.tables;
    const checked = ([base, bonus]) => [within(base, 0, 100), within(bonus, 0, 100 - base)];
    this.visited = visited.map((market) => within(market, 0, markets.length - 1));
    within(visited.length, 1, new Set(visited).size);
    this.contract = checked(contract);
    this.posted = posted.map(({ offer, counts }) => {
      const [declined, rough, clean] = [0, 1, 2].map((k) => within(counts[k], 0, workers));
      within(sum(counts), workers, workers);
      return this.#batch(checked(offer), [declined, rough, clean]);
    });
    within(posted.length, 0, batches);
  }

  get state() {
    return { visited: this.visited, contract: this.contract, posted: this.posted.map(({ offer, counts }) => ({ offer, counts })) };
  }
  get market() {
    return this.tables.markets[this.visited.at(-1)];
  }
  get left() {
    return this.tables.batches - this.posted.length;
  }

  // Every market comes once before any comes again, and none comes twice running.
  moveOn() {
    const { markets, start } = this.tables;
    const previous = this.visited.at(-1);
    const visited = this.visited.length < markets.length ? this.visited : [];
    const choices = [...markets.keys()].filter((market) => market !== previous && !visited.includes(market));
    this.visited = [...visited, choices[Math.floor(Math.random() * choices.length)]];
    [this.contract, this.posted] = [start, []];
  }

  post() {
    const [rough, clean] = this.#chances(this.contract);
    const counts = [0, 0, 0];
    for (let worker = 0; worker < this.tables.workers; worker++) {
      const roll = Math.random() * this.tables.parts;
      counts[roll < rough ? 1 : roll < rough + clean ? 2 : 0]++;
    }
    this.posted.push(this.#batch(this.contract, counts));
  }

  // What a contract earns from a batch on average.
  worth(offer) {
    return (this.#takings(offer, ...this.#chances(offer)) * this.tables.workers) / this.tables.parts;
  }

  // Each contract tried, with its average earnings: the latest first.
  get trials() {
    const byContract = new Map();
    for (const { offer, earned } of [...this.posted].reverse()) {
      if (!byContract.has(String(offer))) byContract.set(String(offer), { offer, all: [] });
      byContract.get(String(offer)).all.push(earned);
    }
    return [...byContract.values()].map(({ offer, all }) => ({ offer, earned: book.kit.sum(all) / all.length }));
  }
  get bestTrial() {
    return this.trials.sort((a, b) => b.earned - a.earned)[0];
  }

  #chances([base, bonus]) {
    return [this.market.rough[base][bonus], this.market.clean[base][bonus]];
  }
  #takings([base, bonus], rough, clean) {
    const { values } = this.tables;
    return rough * (values[0] - base) + clean * (values[1] - base - bonus);
  }
  #batch(offer, counts) {
    return { offer, counts, earned: this.#takings(offer, counts[1], counts[2]) };
  }
};
