// Lets the game fill the screen, for a lecture. It is laid out at one size, and enlarged from there.
(book.game ??= {}).screen = (stage, { html, button }) => {
  const [WIDTH, HEIGHT] = [880, 495];
  const element = html("div", { class: "game-screen", style: `--width:${WIDTH}px;--height:${HEIGHT}px` }, stage);
  const isFull = () => document.fullscreenElement === element;
  const toggle = button("Full screen", () => (isFull() ? document.exitFullscreen() : element.requestFullscreen()), {
    class: "game-enlarge",
    hidden: !document.fullscreenEnabled,
  });
  function fit() {
    toggle.textContent = isFull() ? "Leave full screen" : "Full screen";
    element.style.setProperty("--scale", Math.min(innerWidth / WIDTH, innerHeight / HEIGHT));
  }
  element.addEventListener("fullscreenchange", fit);
  addEventListener("resize", fit);
  return { element, toggle };
};
