// Marks the words that were sought, on the page that a search result opens. The link holds all
// that is needed: page.html?highlight=<the words>#<the anchor of the hit>.
(() => {
  const NOT_TEXT = "script, style, svg, summary, .math, .explorer, .play, .prediction, .prediction-gap, .notebook-buttons";

  function markWords(article, words) {
    const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts) {
      const pieces = book.search.marked(text.data, words);
      if (pieces.some((piece) => piece instanceof Element) && !text.parentElement.closest(NOT_TEXT)) {
        text.replaceWith(...pieces);
      }
    }
    article.normalize();
  }

  function offerToUnmark(article) {
    const unmark = () => {
      article.querySelectorAll("mark.highlighted").forEach((mark) => mark.replaceWith(...mark.childNodes));
      button.remove();
      const address = new URL(location.href);
      address.searchParams.delete("highlight");
      history.replaceState(history.state, "", address);
    };
    const button = book.button("Hide the search marks", unmark, { class: "search-action search-unmark" });
    document.getElementById("searchbox").append(button);
  }

  // On the window, so that the boxes are wired and the anchor has been followed.
  addEventListener("DOMContentLoaded", () => {
    const words = new Set(book.search.wordsOf(new URLSearchParams(location.search).get("highlight") ?? ""));
    const article = document.querySelector("article");
    if (!words.size || !article) return;
    markWords(article, words);
    if (article.querySelector("mark.highlighted")) offerToUnmark(article);

    // The anchor leads to the top of a passage, which may be longer than the screen.
    // After a reload or Back, the reader's own place counts instead.
    const passage = location.hash.startsWith("#passage-") && document.getElementById(location.hash.slice(1));
    if (passage && !book.isReturn()) book.goTo(passage.querySelector("mark.highlighted") ?? passage, "center");
  });
})();
