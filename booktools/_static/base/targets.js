// Takes the reader to an element: the target of a link, a search hit, or the place where she stopped.
(() => {
  const SETTLING = 500; // milliseconds in which a play or a picture may still change its size
  let pinned = null;

  // Call `scroll` now, and again whenever the layout shifts, until the page has settled or the
  // reader takes over.
  book.pin = async (scroll) => {
    pinned = scroll;
    scroll();
    await book.laidOut;
    if (pinned === scroll) scroll();
    setTimeout(() => pinned === scroll && (pinned = null), SETTLING);
  };
  for (const action of ["wheel", "pointerdown", "keydown", "popstate"]) {
    addEventListener(action, () => (pinned = null), { capture: true, passive: true });
  }

  // Whatever can hide an element, such as a fold or a Predict box, listens for this event.
  book.uncover = (element) => element.dispatchEvent(new Event("uncover", { bubbles: true }));

  book.goTo = (element, block = "start") => {
    book.uncover(element);
    return book.pin(() => element.scrollIntoView({ block, behavior: "instant" }));
  };

  // True after a reload, Back or Forward. The reader then wants her place, not the link's target.
  book.isReturn = () => performance.getEntriesByType("navigation")[0]?.type !== "navigate";

  function targetOfAddress() {
    try {
      return document.getElementById(decodeURIComponent(location.hash.slice(1)));
    } catch {
      return null; // the address was cut in the middle of an escape
    }
  }

  // The browser itself scrolls to a target that was in plain view.
  function followLinkOnThisPage() {
    const [target, height] = [targetOfAddress(), document.body.offsetHeight];
    if (target) book.uncover(target);
    if (document.body.offsetHeight !== height) book.goTo(target);
  }
  addEventListener("hashchange", followLinkOnThisPage);
  // A link to the present address changes nothing, but its box may have been folded again.
  document.addEventListener("click", (event) => event.target.closest("a")?.href === location.href && followLinkOnThisPage());

  // The window hears this event after the document, on which the other scripts wire their boxes.
  addEventListener("DOMContentLoaded", () => {
    new ResizeObserver(() => pinned?.()).observe(document.body);
    const target = targetOfAddress();
    if (target) (book.isReturn() ? book.uncover : book.goTo)(target);
  });
})();
