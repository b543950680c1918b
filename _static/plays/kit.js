// What the plays share. Each registers itself as `(window.plays ??= {}).name = (root, tables, kit)`.
// They draw Python's tables and roll dice; no rule of the model or of a learner is written here.
(() => {
  const { html, svg, button, fill } = book;
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const fixed = (value, decimals = 2) => value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "").replace("-", "−");

  // Viridis, from 0 to 1, as [red, green, blue].
  function shade(shades, level) {
    const at = clamp(level, 0, 1) * (shades.length - 1);
    const [below, above] = [shades[Math.floor(at)], shades[Math.ceil(at)]];
    return below.map((part, k) => Math.round(part + (above[k] - part) * (at % 1)));
  }

  // An element's size in CSS pixels, kept up to date. `redraw` is called whenever it changes.
  // Pictures are drawn in pixels because WebKit stretches the strokes of a stretched viewBox.
  function measured(element, redraw) {
    const size = { width: 300, height: 150 };
    new ResizeObserver(([{ contentRect: { width, height } }]) => {
      if (!width) return; // it is hidden
      Object.assign(size, { width, height });
      redraw();
    }).observe(element);
    return size;
  }

  // A rectangle with axes, laid out in CSS pixels so that its text is as large on a phone as anywhere.
  // Draw into `layer` with `x` and `y`; `redraw` is called whenever the size changes.
  function plane({ x: across, y: up, xLabel, yLabel, xTicks, yTicks, tick = String, aspect = 1, redraw = () => {} }) {
    const margin = { left: 50, right: 14, top: 12, bottom: 44 };
    const canvas = html("canvas", { "aria-hidden": "true" });
    const [axes, layer] = [svg("g", { class: "axes" }), svg("g")];
    const picture = svg("svg", { "aria-hidden": "true" }, axes, layer);
    const surface = html("div", { class: "plane-surface" }, canvas);
    const element = html("div", { class: "plane" }, surface, picture);
    const size = { width: 300, height: 300 * aspect };
    const x = (value) => margin.left + ((value - across[0]) / (across[1] - across[0])) * size.width;
    const y = (value) => margin.top + ((up[1] - value) / (up[1] - up[0])) * size.height;

    function layOut() {
      const [left, right, bottom, top] = [x(across[0]), x(across[1]), y(up[0]), y(up[1])];
      element.style.height = `${bottom + margin.bottom}px`;
      surface.style.cssText = `left:${left}px;top:${top}px;width:${size.width}px;height:${size.height}px`;
      axes.replaceChildren(
        ...xTicks.map((v) => svg("path", { d: `M${x(v)},${bottom}v5` })),
        ...yTicks.map((v) => svg("path", { d: `M${left},${y(v)}h-5` })),
        ...xTicks.map((v) => svg("text", { x: x(v), y: bottom + 19, "text-anchor": "middle" }, tick(v, "x"))),
        ...yTicks.map((v) => svg("text", { x: left - 8, y: y(v) + 4, "text-anchor": "end" }, tick(v, "y"))),
        svg("text", { x: (left + right) / 2, y: bottom + 38, "text-anchor": "middle" }, xLabel),
        svg("text", { transform: `translate(12,${(top + bottom) / 2})rotate(-90)`, "text-anchor": "middle" }, yLabel),
      );
    }
    let laidOutFor = 0;
    new ResizeObserver(() => {
      if (!element.clientWidth || element.clientWidth === laidOutFor) return;
      laidOutFor = element.clientWidth;
      // Changing the height inside the observer would be reported as an error.
      requestAnimationFrame(() => {
        size.width = laidOutFor - margin.left - margin.right;
        size.height = size.width * aspect;
        layOut();
        redraw();
      });
    }).observe(element);
    layOut();

    // One pixel an entry: `colour(column, row)` gives [red, green, blue], with row 0 at the bottom.
    function paint(columns, rows, colour) {
      Object.assign(canvas, { width: columns, height: rows });
      const image = new ImageData(columns, rows);
      for (let row = 0; row < rows; row++) {
        for (let column = 0; column < columns; column++) {
          image.data.set([...colour(column, row), 255], 4 * ((rows - 1 - row) * columns + column));
        }
      }
      canvas.getContext("2d").putImageData(image, 0, 0);
    }

    // By mouse, pen or finger, `move(x, y, isStart)` gets a point in the plane's own units.
    // By keyboard, `nudge(dx, dy, event)` gets a step of −1, 0 or 1 each way.
    function control({ label, move, nudge }) {
      fill(surface, { tabindex: 0, role: "application", "aria-label": label });
      const follow = (event) => {
        const box = surface.getBoundingClientRect();
        const [right, high] = [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
        const point = [across, up].map(([low, end], k) => low + clamp([right, high][k], 0, 1) * (end - low));
        move(...point, event.type === "pointerdown");
      };
      surface.addEventListener("pointerdown", (event) => {
        if (event.button) return;
        surface.setPointerCapture(event.pointerId);
        follow(event);
      });
      surface.addEventListener("pointermove", (event) => surface.hasPointerCapture(event.pointerId) && follow(event));
      surface.addEventListener("keydown", (event) => {
        const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
        if (!step) return;
        event.preventDefault();
        nudge(...step, event);
      });
    }
    return { element, surface, layer, x, y, paint, control };
  }

  // A labelled range with its value beside it. `set` moves it without calling `change`.
  function slider(label, { min, max, step = 1, value, format = String }, change) {
    const input = html("input", { type: "range", min, max, step });
    const output = html("span", { class: "play-value", "aria-hidden": "true" });
    const set = (to) => {
      input.value = to;
      output.textContent = format(Number(input.value));
      input.setAttribute("aria-valuetext", output.textContent);
    };
    input.addEventListener("input", () => {
      set(input.value);
      change(Number(input.value));
    });
    set(value);
    return { element: html("div", { class: "play-slider" }, html("label", {}, html("span", {}, label), input), output), input, set };
  }

  document.addEventListener("DOMContentLoaded", () => {
    for (const play of document.querySelectorAll(".play")) {
      const tables = JSON.parse(play.querySelector("script").textContent);
      const root = html("div", { class: "play-live" });
      const kit = { html, svg, button, clamp, fixed, measured, plane, slider, shade: (level) => shade(tables.shades, level) };
      play.append(root);
      window.plays[play.dataset.play](root, tables, kit);
      play.classList.add("playing");
    }
  });
})();
