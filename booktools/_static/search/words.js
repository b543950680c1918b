// What counts as a word, both in the list of results and on the page that a result opens.
(() => {
  const search = (book.search ??= {});
  const WORD = /(\d+(?:\.\d+)*|\p{L}[\p{L}\p{M}\d]*)/u;

  // The words are at the odd positions, and what lies between them is at the even ones.
  const split = (text) => text.split(WORD);
  const plain = (word) => word.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "");

  search.wordsOf = (text) => split(plain(text)).filter((_, k) => k % 2);

  // The text as a list of strings and marks, with a mark round each word of the set.
  search.marked = (text, words) =>
    split(text).map((piece, k) => (k % 2 && words.has(plain(piece)) ? book.html("mark", { class: "highlighted" }, piece) : piece));
})();
