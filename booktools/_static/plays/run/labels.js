// Numbers the cells on a run's map. Each label sits on its cell, or as near as there is room.
(book.run ??= {}).labels = (map, { svg }, labelled, keepClear) => {
  const HALF_HEIGHT = 10;
  const MARGIN = 3; // around a label, a finger still picks it
  const REACHES = [0, 30, 46, 62, 80, 98, 120];
  const TURNS = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6].map((twelfths) => (twelfths * Math.PI) / 6);

  const spotAt = ([base, bonus]) => ({ x: map.x(base), y: map.y(bonus), across: 4, down: 4 });
  const homeOf = ({ box }) => spotAt(map.centre(box));
  const isSmall = ({ box }) => map.x(box[2]) - map.x(box[0]) < 24;
  const taken = [...keepClear.map(spotAt), ...labelled.filter(isSmall).map(homeOf)];
  const isInside = ({ x, y, across, down }) => across <= x && x <= map.size.width - across && down <= y && y <= map.size.height - down;
  const isClear = (spot) =>
    taken.every((other) => Math.abs(other.x - spot.x) >= other.across + spot.across || Math.abs(other.y - spot.y) >= other.down + spot.down);
  const around = ({ x, y }, across, down, attributes) =>
    svg("rect", { x: x - across, y: y - down, width: 2 * across, height: 2 * down, ...attributes });

  const [leaders, labels] = [[], []];
  for (const entry of labelled) {
    const [home, text] = [homeOf(entry), String(entry.cell + 1)];
    const halfWidth = 6.5 + 3.5 * text.length;
    const room = { across: halfWidth + MARGIN, down: HALF_HEIGHT + MARGIN };
    const spots = REACHES.flatMap((reach) =>
      TURNS.map((turn) => ({ x: home.x + reach * Math.cos(turn), y: home.y - reach * Math.sin(turn), ...room })),
    );
    const spot = spots.find((each) => isInside(each) && isClear(each)) ?? spots[0];
    taken.push(spot);
    leaders.push(svg("path", { class: "run-leader", d: `M${home.x},${home.y}L${spot.x},${spot.y}` }));
    leaders.push(svg("circle", { class: "run-leader", cx: home.x, cy: home.y, r: 1 }));
    labels.push(
      svg(
        "g",
        { class: `run-label ${entry.kind}`, "data-cell": entry.cell },
        around(spot, room.across, room.down, { class: "run-target" }),
        around(spot, halfWidth, HALF_HEIGHT, { class: "run-pill", rx: HALF_HEIGHT }),
        svg("text", { x: spot.x, y: spot.y + 4 }, text),
      ),
    );
  }
  return [...leaders, ...labels];
};
