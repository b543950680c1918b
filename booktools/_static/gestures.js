// Tells a tap and a drag from a scroll, for everything that a pointer can move.
(() => {
  const SLOP = 8; // pixels that a finger may wander in a tap

  // Call `move(point, press)` for each point that the reader means, where `press` began the gesture.
  //
  // A mouse means every point at which its button is down. A finger may have come to scroll, so it
  // means only a tap, a drag that sets off sideways, or a drag from an element of the class `handle`.
  // The style sheet must leave vertical swipes to the browser, with `touch-action`.
  book.followPointer = (element, move, accepts = () => true) => {
    let [press, isDragging] = [null, false];

    element.addEventListener("pointerdown", (event) => {
      press = event.isPrimary && event.button === 0 && accepts(event) ? event : null;
      isDragging = press?.pointerType === "mouse";
      if (!isDragging) return;
      press.target.setPointerCapture(press.pointerId); // a finger is captured without asking
      move(press, press);
    });
    element.addEventListener("pointermove", (event) => {
      if (event.pointerId !== press?.pointerId || !press.target.hasPointerCapture(event.pointerId)) return;
      const [across, down] = [event.clientX - press.clientX, event.clientY - press.clientY].map(Math.abs);
      isDragging ||= Math.hypot(across, down) > SLOP && (across > down || press.target.matches(".handle"));
      if (isDragging) move(event, press);
    });
    // The browser knows best what a tap is: a touch that only stops a moving page makes no click.
    element.addEventListener("click", () => {
      if (press && !isDragging) move(press, press);
      press = null;
    });
    element.addEventListener("pointercancel", () => (press = null));
  };
})();
