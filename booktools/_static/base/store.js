// The reader's state: answers, games, sliders, open boxes and the place on each page.
//
// Each thing has a key of its own in localStorage, so that two tabs never overwrite each other:
//
//     contractlab:<format>:<the site's folder>:<kind>:<digest of the thing's definition>
//
// The key does not say where in the book the thing stands, so a new edition may move it. A thing
// whose definition has changed has a new key, and so starts empty.
(() => {
  const book = (window.book ??= {});
  const FORMAT = 1;
  const folder = new URL(document.documentElement.dataset.content_root, location.href).pathname;
  const PREFIX = `contractlab:${FORMAT}:${folder}:`;
  const kept = new Map(); // for each key on this page: its text, and the functions that show it
  const unsaved = new Set(); // the keys whose text the browser has refused

  // The 32-bit FNV-1a hash.
  function digest(text) {
    let hash = 0x811c9dc5;
    for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
    return (hash >>> 0).toString(36);
  }

  function write(key, text) {
    kept.get(key).text = text;
    unsaved.delete(key);
    try {
      if (text === null) localStorage.removeItem(key);
      else localStorage.setItem(key, text);
    } catch {
      unsaved.add(key);
    }
    document.dispatchEvent(new Event("statechange"));
  }

  // A damaged value must not stop the page.
  function show(restore, text) {
    try {
      restore(JSON.parse(text));
    } catch {
      restore(null);
    }
  }

  function replace(key, text) {
    write(key, text);
    kept.get(key).restores.forEach((restore) => show(restore, text));
  }

  // Take in what another tab has saved.
  function catchUp() {
    for (const [key, thing] of kept) {
      const text = localStorage.getItem(key);
      if (unsaved.has(key) || text === thing.text) continue;
      thing.text = text;
      thing.restores.forEach((restore) => show(restore, text));
    }
    document.dispatchEvent(new Event("statechange"));
  }
  addEventListener("storage", catchUp);
  addEventListener("pageshow", catchUp); // a page that Back brings out of memory heard no events

  book.store = {
    // Keep one thing, and return the function that saves its value. Saving null forgets it.
    //
    // `definition` is all that the value depends on, such as the words of a question.
    // `restore` shows a value, or the starting state for null. It is called at once, and again when
    // another tab or a reset changes the value. It must not save, and it may throw to refuse a value.
    keep(kind, definition, restore) {
      const key = `${PREFIX}${kind}:${digest(JSON.stringify(definition))}`;
      if (!kept.has(key)) kept.set(key, { text: localStorage.getItem(key), restores: [] });
      kept.get(key).restores.push(restore);
      show(restore, kept.get(key).text);
      return (value) => write(key, value === null ? null : JSON.stringify(value));
    },

    // Forget all that this page keeps, and return the function that brings it back.
    clearPage() {
      const before = [...kept].map(([key, { text }]) => [key, text]);
      before.forEach(([key]) => replace(key, null));
      return () => before.forEach(([key, text]) => text !== null && replace(key, text));
    },

    isSaving: () => !localStorage.isStandIn && unsaved.size === 0,
  };
})();
