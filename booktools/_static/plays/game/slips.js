// Keeps a slip from spending a game: a held key, or the second half of a double click or double tap.
// Call the returned function whenever other buttons take the place of the one that was pressed.
(book.game ??= {}).guardAgainstSlips = (root) => {
  const INTERVAL = 600; // milliseconds between the halves of a slow double click
  const REACH = { mouse: 6, finger: 40 }; // pixels between them
  let press = null;
  let hasChanged = false; // whether the screen has changed under this run of presses

  function refuse(event) {
    event.preventDefault();
    event.stopPropagation();
  }
  function notePress(event) {
    const distance = press ? Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) : Infinity;
    const isNear = distance < REACH[event.pointerType === "mouse" ? "mouse" : "finger"];
    hasChanged &&= isNear && event.timeStamp - press.timeStamp < INTERVAL;
    press = event;
    if (hasChanged) event.stopPropagation();
  }
  root.addEventListener("pointerdown", notePress, true);
  // A click with no count comes from the keyboard.
  for (const type of ["mousedown", "click"]) root.addEventListener(type, (event) => hasChanged && event.detail && refuse(event), true);
  root.addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && refuse(event), true);
  return () => (hasChanged = true);
};
