// Finds the entries of the index that fit some words, and puts the best first.
// booktools/search/entries.py says what an entry holds.
(() => {
  const search = (book.search ??= {});
  const TITLE_WEIGHTS = { page: 100, term: 70, box: 55, section: 50, exercise: 35, assignment: 35, object: 30 };
  const ROLE_WEIGHTS = { prose: 1, code: 0.4, answer: 0.3, solution: 0.3 };
  const IGNORED = new Set([...stopwords, "an", "s", "do", "does", "how", "i", "what", "why"]);
  const SHORTEST_PREFIX = 3;
  // The forms in this book that Sphinx's stemmer does not join to their words.
  const IRREGULAR = new Map(
    Object.entries({
      added: "add", axes: "axis", bonuses: "bonus", indices: "index", learnt: "learn", lies: "lie",
      optima: "optimum", radii: "radius", tied: "tie", ties: "tie", tried: "try", tries: "try",
    }),
  );

  const stemmer = new Stemmer();
  const stems = new Map(); // for each word of the book
  const stemOf = (word) => stems.get(word) ?? stemmer.stemWord(IRREGULAR.get(word) ?? word);
  const telling = (words) => (words.every((word) => IGNORED.has(word)) ? words : words.filter((word) => !IGNORED.has(word)));

  // A text with its words, and with their stems between spaces, so that a phrase is a substring.
  function analysed(text) {
    const words = search.wordsOf(text.replace(/⟦.*?⟧/g, " "));
    words.forEach((word) => stems.set(word, stemOf(word)));
    return { text, words, stemmed: ` ${words.map(stemOf).join(" ")} ` };
  }

  search.readIndex = (index) =>
    Object.entries(index).flatMap(([page, entries]) =>
      entries.map((entry) => ({
        ...entry,
        page,
        pageTitle: entries[0].title,
        topic: analysed(entry.topic),
        passages: entry.passages.map(([anchor, text, role]) => ({ anchor, role, ...analysed(text) })),
      })),
    );

  // A word of the query, as the stems that count for it. An unknown word may be an unfinished one.
  function termOf(word) {
    const stem = stemOf(word);
    if (new Set(stems.values()).has(stem) || word.length < SHORTEST_PREFIX || /^\d/.test(word)) return [stem];
    return [...new Set([...stems.keys()].filter((known) => known.startsWith(word)).map(stemOf))];
  }
  const has = (text, term) => term.some((stem) => text.stemmed.includes(` ${stem} `));

  function judge(entry, { query, terms, phrase }) {
    const share = (text) => terms.filter((term) => has(text, term)).length / terms.length;
    const fit = (passage) => share(passage) ** 2 + (passage.stemmed.includes(phrase) ? 0.5 : 0);
    // The role decides only between passages that have as many of the words.
    const merit = (passage) => 100 * share(passage) + fit(passage) * ROLE_WEIGHTS[passage.role];
    const hits = entry.passages.filter(share).sort((a, b) => merit(b) - merit(a));
    const found = terms.filter((term) => [entry.topic, ...hits].some((text) => has(text, term))).length;

    const inTitle = share(entry.topic);
    const titleCovered = Math.min((inTitle * terms.length) / (telling(entry.topic.words).length || 1), 1);
    const titleFit = inTitle ** 3 * (0.4 + 0.6 * titleCovered) + (entry.topic.stemmed === phrase ? 0.3 : 0);
    const [best = 0, ...others] = hits.map((hit) => fit(hit) * ROLE_WEIGHTS[hit.role]);
    // Only someone who wants the code types virtual_width or contractlab.Mesh.
    const isNamedObject = entry.kind === "object" && /[_.]/.test(query) && `.${entry.title}`.endsWith(query.replace(/^\.?/, "."));
    const score =
      (TITLE_WEIGHTS[entry.kind] ?? 0) * titleFit +
      10 * best +
      2 * Math.log1p(others.reduce((sum, other) => sum + other, 0)) +
      (isNamedObject ? 1000 : 0);
    // Where the title is the hit, the result has no passage and leads to the entry's top.
    return { entry, found, score, passage: inTitle === 1 ? undefined : hits[0] };
  }

  // `isPartial` says that no entry has all the words, so that the results have only most of them.
  search.rank = (entries, typed) => {
    const query = typed.replace(/^(cl|contractlab)(?=\.)|\(\)$/g, ""); // cl.Mesh() becomes .Mesh
    const words = search.wordsOf(query);
    // "agnostic zooming" should also find AgnosticZooming.
    const joined = /^\D+$/.test(query) && stems.has(words.join("")) ? [stemOf(words.join(""))] : [];
    const terms = [...new Set(telling(words))].map((word) => [...termOf(word), ...joined]);
    const sought = { query, terms, phrase: ` ${words.map(stemOf).join(" ")} ` };
    const judged = terms.length ? entries.map((entry) => judge(entry, sought)) : [];
    const most = Math.max(1, ...judged.map(({ found }) => found));
    const soughtStems = new Set(terms.flat());
    return {
      results: judged.filter(({ found }) => found === most).sort((a, b) => b.score - a.score),
      forms: new Set([...stems.keys()].filter((word) => soughtStems.has(stemOf(word)))),
      isPartial: most < terms.length,
    };
  };
})();
