// Works every slider on a touch screen, so that a swipe across one scrolls the page.
//
// A browser's own slider jumps as soon as it is touched. So sliders.css lets pointers pass through
// it to its parent, and this script moves it. The keyboard works it as usual.
(() => {
  const THUMB = 16; // pixels

  function sliderUnder({ target, clientX, clientY }) {
    const input = target.querySelector(":scope > input[type=range]:enabled");
    if (!input) return null;
    const { left, right, top, bottom } = input.getBoundingClientRect();
    return left <= clientX && clientX <= right && top <= clientY && clientY <= bottom ? input : null;
  }

  let held;
  function slide({ clientX }) {
    const { left, width } = held.getBoundingClientRect();
    const [least, most, before] = [Number(held.min), Number(held.max || 100), held.value];
    held.value = least + ((clientX - left - THUMB / 2) / (width - THUMB)) * (most - least);
    if (held.value === before) return;
    for (const type of ["input", "change"]) held.dispatchEvent(new Event(type, { bubbles: true }));
  }

  document.addEventListener("DOMContentLoaded", () => {
    book.followPointer(document.body, slide, (press) => (held = sliderUnder(press)));
  });
})();
