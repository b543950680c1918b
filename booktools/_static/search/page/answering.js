// Answers a query with its results, the words to mark, and a line that says what was found.
(() => {
  const search = (book.search ??= {});
  const ADVICE = "Try a word such as “regret”, or a name such as “Lemma 3.1”, “Exercise 4.2” or “Figure 5.3”.";
  const count = (results) => `${results.length} ${results.length === 1 ? "result" : "results"}`;
  const withNumber = (entries, number) => entries.filter((entry) => entry.kind !== "solution" && entry.name.endsWith(` ${number}`));

  // The numbered things come first, and no entry comes twice.
  const headedBy = (named, results) => [...named.map((entry) => ({ entry, isNamed: true })), ...results.filter(({ entry }) => !named.includes(entry))];

  function hint(entries, { kind, number }) {
    const inChapter = entries.find(({ name }) => name.startsWith(`${kind} `) && name.endsWith(`.${number}`));
    if (inChapter) return `Such a number has two parts, as in “${inChapter.name}”.`;
    const namesakes = withNumber(entries, number).map((entry) => entry.name);
    return namesakes.length ? `With that number it has ${new Intl.ListFormat("en-GB").format(namesakes)}.` : ADVICE;
  }

  function answerName(entries, query, name) {
    const title = `${name.kind} ${name.number}`;
    const named = entries.filter((entry) => entry.name === title);
    const mention = search.mentionOf(name);
    const mentions = entries.flatMap((entry) => {
      const passage = entry.passages.find(({ text }) => text.includes(name.number) && mention.test(text));
      return passage ? { entry, passage } : [];
    });
    const results = headedBy(named, mentions);
    const forms = new Set(search.wordsOf(title));
    if (named.length) return { results, forms, summary: `${count(results)} for “${query}”.` };

    // The paper's own figures and sections are mentioned, but the book numbers its own differently.
    if (mentions.length) return { results, forms, summary: `The book has no ${title} of its own, but these passages mention one.` };
    return { results, forms, summary: `The book has no ${title}. ${hint(entries, name)}` };
  }

  function answerWords(entries, query) {
    const ranked = search.rank(entries, query);
    const results = headedBy(withNumber(entries, query), ranked.results);
    let summary = `${count(results)} for “${query}”.`;
    if (ranked.isPartial) summary = `Nothing has all the words of “${query}”. These results have some of them.`;
    if (!results.length) summary = `Nothing was found for “${query}”. Check the spelling. ${ADVICE}`;
    return { results, forms: ranked.forms, summary };
  }

  search.answer = (entries, query) => {
    if (!query) return { results: [], forms: new Set(), summary: `Type what you are looking for. ${ADVICE}` };
    const name = search.readName(query);
    return name ? answerName(entries, query, name) : answerWords(entries, query);
  };
})();
