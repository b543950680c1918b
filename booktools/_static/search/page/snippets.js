// Shows the text of a result, with its hits marked and its formulas typeset.
(() => {
  const search = (book.search ??= {});
  const LENGTH = 240; // characters
  const FORMULA_LENGTH = 8;
  const SECRETS = {
    answer: "This is part of the answer to a Predict box, so its text is not shown here.",
    solution: "This is part of a solution, so its text is not shown here.",
  };
  const isFormula = (piece) => piece.startsWith("⟦");
  // Words, spaces and whole formulas, so that no cut falls inside a formula.
  const piecesOf = (text) => text.match(/⟦.*?⟧|\s+|[^\s⟦]+/g) ?? [];

  // An ellipsis stands for the formula until MathJax has come.
  const formula = (piece) => book.html("span", { class: "search-formula", "data-tex": piece.slice(1, -1) }, "…");

  search.rendered = (text, forms) => piecesOf(text).flatMap((piece) => (isFormula(piece) ? formula(piece) : search.marked(piece, forms)));

  search.typeset = async () => {
    await book.laidOut;
    if (!window.MathJax?.tex2chtmlPromise) return;
    for (const place of document.querySelectorAll(".search-formula:not(:has(mjx-container))")) {
      place.replaceChildren(await MathJax.tex2chtmlPromise(place.dataset.tex, { display: false }));
    }
    MathJax.startup.document.reset().updateDocument(); // adds the styles of the new symbols
  };

  function excerpt(text, forms) {
    const pieces = piecesOf(text);
    const size = (piece) => (isFormula(piece) ? FORMULA_LENGTH : piece.length);
    const isHit = (piece) => !isFormula(piece) && search.wordsOf(piece).some((word) => forms.has(word));
    let start = Math.max(pieces.findIndex(isHit), 0);
    let [end, length] = [start, 0];
    while (start > 0 && length < LENGTH / 2) length += size(pieces[--start]);
    while (end < pieces.length && length < LENGTH) length += size(pieces[end++]);
    return `${start > 0 ? "… " : ""}${pieces.slice(start, end).join("")}${end < pieces.length ? " …" : ""}`;
  }

  search.snippet = ({ entry, passage = entry.passages[0] }, forms) => {
    if (!passage) return [];
    if (passage.role in SECRETS) return book.html("p", { class: "search-snippet search-secret" }, SECRETS[passage.role]);
    // A figure's caption starts with its name, which is already the result's title.
    const text = entry.kind === "figure" ? passage.text.replace(entry.name, "") : passage.text;
    return book.html("p", { class: `search-snippet search-${passage.role}` }, search.rendered(excerpt(text, forms), forms));
  };
})();
