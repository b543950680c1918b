// The button that starts a page afresh, and the notice that nothing can be saved.
(() => {
  const { html, button } = book;

  // The row of buttons under the page's title.
  book.pageButtons = () => {
    if (!document.querySelector(".page-buttons")) {
      const above = document.querySelector("article .notebook-buttons") ?? document.querySelector("article h1");
      above.after(html("div", { class: "page-buttons" }));
    }
    return document.querySelector(".page-buttons");
  };

  document.addEventListener("DOMContentLoaded", () => {
    if (!document.querySelector(".prediction, .explorer")) return;
    const status = html("span", { role: "status" });
    const notice = html("p", {}, "This browser cannot save your answers, so they will be lost when you leave the page.");
    const undoings = []; // more than one after a double click

    function startAfresh() {
      undoings.push(book.store.clearPage());
      status.replaceChildren("This page is back at its start. ", button("Undo", undo));
    }
    function undo() {
      undoings.splice(0).forEach((bringBack) => bringBack());
      status.replaceChildren("Your work on this page is back.");
      afresh.focus();
    }
    const afresh = button("Start this page afresh", startAfresh, {
      title: "Clears the answers, games, sliders and open boxes on this page",
    });
    book.pageButtons().append(afresh, status, notice);

    const warn = () => (notice.hidden = book.store.isSaving());
    document.addEventListener("statechange", warn);
    warn();
  });
})();
