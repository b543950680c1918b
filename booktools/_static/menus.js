// The two drawers of a narrow screen: the book's menu and the page's contents.
document.addEventListener("DOMContentLoaded", () => {
  for (const side of ["primary", "secondary"]) {
    const drawer = document.getElementById(`pst-${side}-sidebar-modal`);
    const button = document.querySelector(`.${side}-toggle`);
    if (!drawer || !button) continue;
    drawer.setAttribute("aria-label", button.getAttribute("aria-label"));
    // The theme fills the drawer and opens it at its top.
    new MutationObserver(() => {
      drawer.querySelector("li.current > a.current")?.scrollIntoView({ block: "center", behavior: "instant" });
    }).observe(drawer, { attributeFilter: ["open"] });
    let followed = false;
    // A link to this same page would leave the drawer open over its target.
    drawer.addEventListener("click", (event) => {
      followed = Boolean(event.target.closest("a"));
      if (followed) drawer.close();
    });
    // The theme takes the focus from its buttons when they are pressed.
    drawer.addEventListener("close", () => {
      if (!followed) button.focus({ preventScroll: true });
      followed = false;
    });
  }
});
