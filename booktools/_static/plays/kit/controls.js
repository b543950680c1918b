// The plays' sliders and Play buttons.
(() => {
  const kit = (book.kit ??= {});
  const { html, button } = book;

  // A labelled range with its value beside it. `set` moves it without calling `change`.
  kit.slider = (label, { min, max, format }, change) => {
    // Without `autocomplete`, Back would let the browser move the thumb and tell nobody.
    const input = html("input", { type: "range", min, max, autocomplete: "off" });
    const output = html("span", { class: "play-value", "aria-hidden": "true" });
    const set = (to) => {
      input.value = to;
      output.textContent = format(to);
      input.setAttribute("aria-valuetext", output.textContent);
    };
    input.addEventListener("input", () => change(Number(input.value)));
    return { element: html("div", { class: "play-slider" }, html("label", {}, html("span", {}, label), input), output), set };
  };

  // A Play button. `advance` gets the milliseconds since Play was pressed, once a frame.
  kit.player = ({ start, advance, changed = () => {} }) => {
    let frame = null;
    function set(isPlaying) {
      cancelAnimationFrame(frame);
      frame = null;
      element.textContent = isPlaying ? "Pause" : "Play";
      changed(isPlaying);
      if (!isPlaying) return;
      start();
      let [elapsed, before] = [0, null];
      frame = requestAnimationFrame(function tick(now) {
        elapsed += Math.min(now - (before ?? now), 250); // a hidden tab does not skip ahead
        before = now;
        frame = requestAnimationFrame(tick);
        advance(elapsed);
      });
    }
    const element = button("Play", () => set(frame === null), { class: "run-play" });
    return { element, play: () => set(true), pause: () => set(false) };
  };
})();
