// Starts the plays. Each registers itself as `(window.plays ??= {}).name = (root, tables, kit)`.
// They draw Python's tables and roll dice; no rule of the model or of a learner is written in them.
// `kit` holds what the other files of this folder put into `book.kit`.
document.addEventListener("DOMContentLoaded", () => {
  const { html, svg, button } = book;
  for (const play of document.querySelectorAll(".play")) {
    const [kind, tables] = [play.dataset.play, JSON.parse(play.querySelector("script").textContent)];
    const root = html("div", { class: "play-live" });
    play.append(root);
    window.plays[kind](root, tables, {
      ...book.kit,
      html,
      svg,
      button,
      shade: (level) => book.kit.blend(tables.shades, level),
      keep: (restore) => book.kit.keepPlay(kind, tables, restore),
    });
    play.classList.add("playing");
  }
});
