// The active cells of a recorded run, over the market's utility. A cell is known by its place in `cells`.
(book.run ??= {}).map = ({ cells, shading }, kit, redraw) => {
  const ticks = [0, 0.25, 0.5, 0.75, 1];
  const plane = kit.plane({ x: [0, 1], y: [0, 1], xTicks: ticks, yTicks: ticks, xLabel: "base pay", yLabel: "bonus", redraw });
  plane.paint(shading.length, shading.length, (column, row) => kit.shade(shading[row][column] / 99));
  const [dropped, grid] = ["run-dropped", "run-grid"].map((name) => kit.svg("path", { class: name }));
  plane.layer.append(dropped, grid);

  const outline = ([left, bottom, right, top]) =>
    `M${plane.x(left)},${plane.y(bottom)}H${plane.x(right)}V${plane.y(top)}H${plane.x(left)}Z`;
  const centre = ([left, bottom, right, top]) => [(left + right) / 2, (bottom + top) / 2];
  const activeAfter = (t) => [...cells.keys()].filter((k) => cells[k].born <= t && t < (cells[k].split ?? Infinity));
  let active = [];

  function show(t) {
    active = activeAfter(t);
    const outlines = active.map((k) => outline(cells[k].box)).join("");
    grid.setAttribute("d", outlines);
    dropped.setAttribute("d", outline([0, 0, 1, 1]) + outlines);
    return active;
  }

  const cellAt = ([x, y]) =>
    active.find((k) => {
      const [left, bottom, right, top] = cells[k].box;
      return left <= x && x <= right && bottom <= y && y <= top;
    });

  // The nearest cell that lies wholly beyond this one's edge, keeping as straight as it can.
  function neighbour(cell, dx, dy) {
    const [along, across, sign] = dx ? [0, 1, dx] : [1, 0, dy];
    const from = cells[cell].box;
    const gap = (box) => (sign > 0 ? box[along] - from[along + 2] : from[along] - box[along + 2]);
    const distance = (k) => gap(cells[k].box) + Math.abs(centre(cells[k].box)[across] - centre(from)[across]) / 2;
    return active.filter((k) => gap(cells[k].box) >= 0).sort((a, b) => distance(a) - distance(b))[0];
  }
  return { ...plane, outline, centre, activeAfter, show, cellAt, neighbour };
};
