// Flips an explorer between its stored frames. The frames run through the controls' positions
// with the last control moving fastest.
(() => {
  // A slider and a row of buttons have the same `opening`, `get` and `set`. They call `moved` when used.
  function slider(row, readouts, moved) {
    const input = row.querySelector("input");
    input.autocomplete = "off"; // or Back would restore the thumb without its picture
    const set = (position) => {
      input.value = position;
      input.setAttribute("aria-valuetext", readouts[position]);
      row.querySelector("output").textContent = readouts[position];
    };
    input.addEventListener("input", () => moved(Number(input.value)));
    return { opening: Number(input.defaultValue), get: () => Number(input.value), set };
  }

  function choice(row, readouts, moved) {
    const buttons = [...row.querySelectorAll("[aria-pressed]")];
    buttons.forEach((button, position) => button.addEventListener("click", () => moved(position)));
    const get = () => buttons.findIndex((button) => button.getAttribute("aria-pressed") === "true");
    return {
      opening: get(),
      get,
      set: (position) => buttons.forEach((button, k) => button.setAttribute("aria-pressed", k === position)),
    };
  }

  function wireExplorer(explorer) {
    const stored = JSON.parse(explorer.querySelector("script").textContent);
    const [source, image] = explorer.querySelector("picture").children;

    const controls = [...explorer.querySelector(".explorer-controls").children].map((row, k) => {
      const last = stored.readouts[k].length - 1;
      const play = row.querySelector(".explorer-play");
      let timer = null;
      const pause = () => {
        clearInterval(timer);
        timer = null;
        if (play) play.textContent = "Play";
      };
      const move = (position) => {
        control.set(position);
        update();
        save(positions());
      };
      const step = () => {
        move(control.get() === last ? 0 : control.get() + 1);
        if (control.get() === last) pause();
      };
      const control = (row.matches(".explorer-choice") ? choice : slider)(row, stored.readouts[k], (position) => {
        pause();
        move(position);
      });
      play?.addEventListener("click", () => {
        if (timer) return pause();
        play.textContent = "Pause";
        timer = setInterval(step, stored.interval);
        step();
      });
      return { ...control, pause };
    });
    const positions = () => controls.map((control) => control.get());
    const opening = controls.map((control) => control.opening);

    function update() {
      const frame = positions().reduce((sum, position, k) => sum * stored.readouts[k].length + position, 0);
      const [wide, narrow, sentence] = stored.frames[frame];
      source.srcset = narrow;
      image.src = wide;
      explorer.querySelector(".explorer-caption").textContent = sentence;
      explorer.querySelector(".explorer-settings").textContent = positions()
        .map((position, k) => `${stored.labels[k]}: ${stored.readouts[k][position]}`)
        .join("; ");
    }

    // Fetch this screen's frames as the reader comes near, so that a slider never waits.
    new IntersectionObserver(
      (entries) => {
        if (!entries.some((entry) => entry.isIntersecting)) return;
        const form = matchMedia(source.media).matches ? 1 : 0;
        if (explorer.fetched?.form === form) return;
        const images = stored.frames.map((frame) => Object.assign(new Image(), { src: frame[form] }));
        explorer.fetched = { form, images };
      },
      { rootMargin: "600px" },
    ).observe(explorer);

    function restore(saved) {
      controls.forEach((control, k) => {
        const position = (saved ?? opening)[k];
        if (!Number.isInteger(position) || !(position in stored.readouts[k])) throw new Error("There is no such position.");
        control.pause();
        control.set(position);
      });
      update();
    }
    const save = book.store.keep("explorer", [image.alt, stored.labels, stored.readouts], restore);
    explorer.classList.add("wired");
  }

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(".explorer").forEach(wireExplorer);
  });
})();
