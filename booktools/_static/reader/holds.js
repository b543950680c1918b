// Holds back the text that follows a Predict box while the box waits for its answer.
(() => {
  const { html, button } = book;
  const waiting = new Map(); // each unanswered box, with its answer and the blocks that it holds back

  const blocksOf = (element) => (element.tagName === "SECTION" ? [...element.children].flatMap(blocksOf) : [element]);

  // All that follows the box, up to the next heading below its answer.
  function blocksAfter(box, answer) {
    const blocks = [];
    for (let at = box; at.tagName !== "ARTICLE"; at = at.parentElement) {
      for (let next = at.nextElementSibling; next; next = next.nextElementSibling) {
        const pastAnswer = answer.compareDocumentPosition(next) === Node.DOCUMENT_POSITION_FOLLOWING;
        if (pastAnswer && next.tagName === "SECTION") return blocks;
        if (!next.matches(".prediction-gap")) blocks.push(...blocksOf(next));
      }
      if (at.parentElement.contains(answer)) break;
    }
    return blocks;
  }

  function gapAfter(block, box) {
    const words = block === box ? ["."] : [" ", button("the question above", () => book.goTo(box)), "."];
    return html("p", { class: "prediction-gap" }, "This section goes on once you answer or skip", words);
  }

  function update() {
    const held = new Set([...waiting.values()].flatMap((hold) => hold.held));
    document.querySelectorAll(".prediction-gap").forEach((gap) => gap.remove());
    document.querySelectorAll(".held-back").forEach((block) => block.classList.toggle("held-back", held.has(block)));
    held.forEach((block) => block.classList.add("held-back"));

    // Wherever the text breaks off, say why.
    const breaks = new Map();
    for (const [box, { blocks }] of waiting) {
      [box, ...blocks].forEach((block, k) => !held.has(block) && held.has(blocks[k]) && breaks.set(block, box));
    }
    breaks.forEach((box, block) => block.after(gapAfter(block, box)));
  }

  book.holds = {
    add(box, answer) {
      const blocks = blocksAfter(box, answer);
      waiting.set(box, { answer, blocks, held: blocks });
      update();
    },
    remove(box) {
      if (waiting.delete(box)) update();
    },
  };

  // A link shows its target and no more: one block, or a whole section without the answer.
  document.addEventListener("uncover", ({ target }) => {
    for (const [box, hold] of waiting) {
      if (target.contains(box)) continue;
      const isShown = (block) => block.contains(target) || (target.contains(block) && block !== hold.answer);
      hold.held = hold.held.filter((block) => !isShown(block));
    }
    update();
  });
})();
