// The search page: it lists the results for the query in its address, search.html?q=<the query>.
(() => {
  const search = (book.search ??= {});
  const FIRST_RESULTS = 40;

  // The link carries the words as the page spells them, so that only this page needs a stemmer.
  function address({ entry, passage }, forms) {
    const words = new Set([entry.topic, ...entry.passages].flatMap((text) => text.words));
    const highlight = [...forms].filter((form) => words.has(form)).join(" ");
    return `${entry.page}${highlight && `?${new URLSearchParams({ highlight })}`}#${(passage ?? entry).anchor}`;
  }

  function item(result, forms) {
    const { entry } = result;
    const marks = result.isNamed ? new Set() : forms;
    return book.html(
      "li",
      {},
      book.html("a", { href: address(result, marks) }, search.rendered(entry.title, marks)),
      entry.kind === "page" ? [] : book.html("p", { class: "search-place" }, search.rendered(entry.pageTitle, new Set())),
      search.snippet(result, marks),
    );
  }

  function list(results, forms) {
    const holder = document.querySelector(".search-list");
    const add = (some) => {
      holder.append(...some.map((result) => item(result, forms)));
      holder.normalize();
      search.typeset();
    };
    const showAll = () => {
      add(results.slice(FIRST_RESULTS));
      button.remove();
      holder.children[FIRST_RESULTS].querySelector("a").focus();
      history.replaceState({ ...history.state, showsAllResults: true }, ""); // for Back
    };
    const button = book.button(`Show all ${results.length} results`, showAll, { class: "search-action" });
    const isShortened = results.length > FIRST_RESULTS && !history.state?.showsAllResults;
    add(isShortened ? results.slice(0, FIRST_RESULTS) : results);
    if (isShortened) holder.after(button);
  }

  document.addEventListener("DOMContentLoaded", () => {
    const query = (new URLSearchParams(location.search).get("q") ?? "").trim();
    const field = document.querySelector(".bd-search-container input");
    const status = document.querySelector(".search-summary");
    field.defaultValue = query;
    // On a phone, the keyboard would cover the results.
    if (!query) field.focus();
    else document.title = `${query} - ${document.title}`;
    if (!book.searchIndex) {
      status.textContent = "The search index did not load. Check your connection and reload the page.";
      return;
    }
    const { results, forms, summary } = search.answer(search.readIndex(book.searchIndex), query);
    list(results, forms);
    status.textContent = summary;
  });
})();
