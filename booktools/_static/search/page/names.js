// Reads the name of a numbered thing, such as "Lemma 3.1" or "fig. 5.3", out of a query.
(() => {
  const search = (book.search ??= {});
  const SPELLINGS = {
    Algorithm: "algorithms?|algo?",
    Appendix: "appendix|appx?",
    Assignment: "assignments?|homework|hw",
    Chapter: "chapters?|chapt?|chp?",
    Claim: "claims?|clm?",
    Corollary: "corollary|corollaries|corol|coro?|corr",
    Definition: "definitions?|defn?",
    Equation: "equations?|eqn?",
    Exercise: "exercises?|exerc?|exc?",
    Figure: "figures?|figs?",
    Invariant: "invariants?|inv",
    Lemma: "lemmas?|lem",
    Proposition: "propositions?|prop",
    Section: "sections?|sect?|§",
    Solution: "(?:solutions?|soln?)(?: (?:to|of|for))?(?: (?:exercise|ex))?",
    Table: "tables?",
    Theorem: "theorems?|theo|thm?",
  };
  const NUMBER = String.raw`\d+(?:[.,-]\d+)*`;

  // The name that comes first in the query, as the index writes it, or null.
  function firstName(query) {
    const found = Object.entries(SPELLINGS).flatMap(([kind, spellings]) => {
      const number = kind === "Appendix" ? String.raw`(?<=\W)[a-z]\b` : NUMBER;
      const match = query.match(new RegExp(String.raw`(?<!\p{L})(?:${spellings})[ .:#(-]*(${number})`, "iu"));
      if (!match) return [];
      const digits = match[1].toUpperCase().split(/[.,-]/).map((part) => part.replace(/^0+\B/, ""));
      return { kind, number: digits.join("."), at: match.index, rest: query.replace(match[0], " ") };
    });
    return found.sort((a, b) => a.at - b.at)[0] ?? null;
  }

  // Gives the kind, the number and the rest of the query, or null if the query names nothing.
  search.readName = (query) => {
    let name = firstName(query.replace(/\s+/g, " "));
    // A notebook counts its own exercises from 1, so "chapter 4, exercise 2" is Exercise 4.2.
    const pair = [name, name && firstName(name.rest)];
    const chapter = pair.find((part) => part?.kind === "Chapter");
    const thing = pair.find((part) => part && part !== chapter);
    if (chapter && thing) {
      const countsByChapter = /Exercise|Solution|Figure|Section/.test(thing.kind) && !thing.number.includes(".");
      name = { ...thing, number: countsByChapter ? `${chapter.number}.${thing.number}` : thing.number, rest: pair[1].rest };
    }
    if (name?.kind === "Exercise" && /\bsolution\b/i.test(name.rest)) return { ...name, kind: "Solution" };
    return name;
  };

  // Matches the name in prose, also in a list such as "Claims 3.2 and 3.3".
  search.mentionOf = ({ kind, number }) => {
    const others = String.raw`(?:[\d.]+(?:,| and| to) )*`;
    return new RegExp(String.raw`\b(?:${SPELLINGS[kind]}) ${others}${number.replaceAll(".", "\\.")}(?!\.?\w)`, "i");
  };
})();
