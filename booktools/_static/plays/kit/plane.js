// A rectangle with axes, on which the plays draw their maps.
(() => {
  const kit = (book.kit ??= {});
  const { html, svg, fill } = book;
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

  // An element's size in CSS pixels, kept up to date. `redraw` is called whenever it changes.
  // Pictures are drawn in pixels, because WebKit stretches the strokes of a stretched viewBox.
  kit.measured = (element, redraw) => {
    const size = { width: 300, height: 150 };
    new ResizeObserver(([{ contentRect: { width, height } }]) => {
      if (!width) return; // it is hidden
      Object.assign(size, { width, height });
      redraw();
    }).observe(element);
    return size;
  };

  // The style sheet gives it its size. Draw into `layer`, in the pixels that `x` and `y` return.
  kit.plane = ({ x: across, y: up, xLabel, yLabel, xTicks, yTicks, tick = String, redraw }) => {
    const canvas = html("canvas", { "aria-hidden": "true" });
    const [axes, layer] = [svg("g", { class: "axes" }), svg("g")];
    const surface = html("div", { class: "plane-surface" }, canvas);
    const frame = html("div", { class: "plane-frame" }, surface, svg("svg", { "aria-hidden": "true" }, axes, layer));
    const element = html("div", { class: "plane" }, frame);
    const size = kit.measured(surface, () => {
      drawAxes();
      redraw();
    });
    const x = (value) => ((value - across[0]) / (across[1] - across[0])) * size.width;
    const y = (value) => ((up[1] - value) / (up[1] - up[0])) * size.height;

    function drawAxes() {
      const { width, height } = size;
      axes.replaceChildren(
        ...xTicks.map((v) => svg("path", { d: `M${x(v)},${height}v5` })),
        ...yTicks.map((v) => svg("path", { d: `M0,${y(v)}h-5` })),
        ...xTicks.map((v) => svg("text", { x: x(v), y: height + 19, "text-anchor": "middle" }, tick(v))),
        ...yTicks.map((v) => svg("text", { x: -8, y: y(v) + 4, "text-anchor": "end" }, tick(v))),
        svg("text", { x: width / 2, y: height + 38, "text-anchor": "middle" }, xLabel),
        svg("text", { transform: `translate(-39,${height / 2})rotate(-90)`, "text-anchor": "middle" }, yLabel),
      );
    }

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
    const wipe = () => Object.assign(canvas, { width: 0, height: 0 });

    // Where a pointer is, in the plane's own units.
    function pointAt({ clientX, clientY }) {
      const box = surface.getBoundingClientRect();
      const shares = [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
      return [across, up].map(([low, high], k) => low + kit.clamp(shares[k], 0, 1) * (high - low));
    }

    // A place from which a finger drags in any direction, and does not scroll. Returns its mover.
    function handle() {
      const area = surface.appendChild(html("div", { class: "handle" }));
      return (point, side = 0) => {
        area.style.cssText = `left:${x(point[0])}px;top:${y(point[1])}px;--side:${side}px`;
      };
    }

    // `nudge(dx, dy, event)` gets a step of −1, 0 or 1 each way. Returns a line that names the keys.
    function takeKeys({ name, keys, nudge, enter }) {
      fill(surface, { tabindex: 0, role: "application", "aria-label": `${name}. ${keys}` });
      surface.addEventListener("keydown", (event) => {
        if (event.key === "Enter") enter?.();
        if (!ARROWS[event.key] || event.altKey || event.metaKey) return; // those mean Back and Forward
        event.preventDefault();
        nudge(...ARROWS[event.key], event);
      });
      const words = keys.split(/(arrow keys|Shift|Enter)/).map((part, k) => (k % 2 ? html("b", {}, part) : part));
      return html("div", { class: "play-note play-keys" }, words);
    }
    return { element, frame, surface, layer, size, x, y, paint, wipe, pointAt, handle, takeKeys };
  };
})();
