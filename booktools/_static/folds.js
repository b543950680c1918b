// Folded boxes and folded code stay as the reader left them, and open for a link that leads inside.
document.addEventListener("DOMContentLoaded", () => {
  const isOpen = (fold) => (fold.matches("details") ? fold.open : !fold.matches(".toggle-hidden"));
  function setOpen(fold, open) {
    if (fold.matches("details")) fold.open = open;
    else if (isOpen(fold) !== open) fold.querySelector(".toggle-button").click();
  }

  // Every fold comes with the same label, which does not hold the words on it.
  document.querySelectorAll("details.hide > summary").forEach((summary) => summary.removeAttribute("aria-label"));
  for (const button of document.querySelectorAll(".toggle-button")) {
    button.setAttribute("aria-label", `Show or hide: ${button.parentElement.textContent.trim()}`);
  }

  for (const fold of document.querySelectorAll("article :is(details, .admonition.toggle):not(.play *)")) {
    const save = book.store.keep("fold", [book.pageName(), fold.textContent], (open) => setOpen(fold, open === true));
    const remember = () => save(isOpen(fold) || null);
    // Printing opens every fold by script, and that is not the reader's choice.
    const title = fold.querySelector(":scope > summary, :scope > .admonition-title");
    title.addEventListener("click", (event) => event.isTrusted && setTimeout(remember), { capture: true });
    fold.addEventListener("uncover", () => {
      setOpen(fold, true);
      remember();
    });
  }
});
