// A play's state in the book's store. Its tables define it, so a play with new data starts afresh.
(() => {
  const kit = (book.kit ??= {});
  const REST = 250; // milliseconds without a change, after which a movement has ended

  // `restore` is as for `book.store.keep`. Use `soon` for a value that changes during a movement.
  kit.keepPlay = (kind, tables, restore) => {
    let waiting = null;
    function cancel() {
      clearTimeout(waiting?.timer);
      waiting = null;
    }
    const write = book.store.keep(kind, tables, (value) => {
      cancel();
      restore(value);
    });
    function now(value) {
      cancel();
      write(value);
    }
    const flush = () => waiting && now(waiting.value);
    function soon(value) {
      cancel();
      waiting = { value, timer: setTimeout(flush, REST) };
    }
    addEventListener("pagehide", flush);
    document.addEventListener("visibilitychange", flush);
    return { now, soon };
  };

  // For `restore`: return a stored whole number, or refuse the state that holds it.
  kit.within = (value, low, high) => {
    if (Number.isInteger(value) && low <= value && value <= high) return value;
    throw new RangeError(`${value} is not a whole number from ${low} to ${high}`);
  };
})();
