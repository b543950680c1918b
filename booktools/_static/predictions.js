// A Predict box takes an answer before the rest of its section is shown.
//
// A reply is null before the reader has given one, { skipped: true }, or { said, value }.
// Its value is a letter or a number. The verdict is not stored, but worked out from the reply.
(() => {
  const { html } = book;
  const skippers = []; // for each box, the function that skips it if it is still waiting

  // The box changes under the pointer, so the second click of a double click would hit something else.
  const button = (content, act, attributes) => book.button(content, (event) => event.detail < 2 && act(), attributes);

  // Each kind of question gives its `controls`, and can `show` a reply in them. It says whether it
  // `accepts` a value, and names the `mistake` in it: a letter, "more" or "less", or "" for none.
  function choiceQuestion(box, { right }, give) {
    const list = [...box.querySelectorAll("ul")].pop();
    list.classList.add("choices");
    const choices = [...list.children].map((item) => {
      const letter = item.textContent.trim()[0];
      const words = [...(item.querySelector("p") ?? item).childNodes];
      item.replaceChildren(button(words, () => give({ said: letter, value: letter }), { "data-letter": letter }));
      return item.firstChild;
    });
    return {
      controls: [],
      accepts: (value) => choices.some((choice) => choice.dataset.letter === value),
      mistake: (letter) => (letter === right ? "" : letter),
      show(reply) {
        for (const choice of choices) {
          choice.disabled = Boolean(reply);
          choice.classList.toggle("chosen", choice.dataset.letter === reply?.value);
          choice.classList.toggle("right", Boolean(reply) && choice.dataset.letter === right);
        }
      },
    };
  }

  function numberQuestion(box, { right, within, factor, whole }, give, say) {
    const [truth, question] = [Number(right), box.textContent];
    // A phone's decimal keypad has no minus sign.
    const inputmode = truth < 0 || /negative|minus/.test(question) ? "text" : "decimal";
    const input = html("input", { type: "text", inputmode, size: 8, maxlength: 40, autocomplete: "off" });
    const check = html("button", { type: "submit" }, "Check");

    function mistake(guess) {
      const isClose = within
        ? Math.abs(guess - truth) <= Number(within) + 1e-9
        : guess / truth <= Number(factor) && guess / truth >= 1 / Number(factor);
      return isClose ? "" : guess > truth ? "more" : "less";
    }

    function offer(value) {
      const range = Number.isInteger(value) ? "" : ` (between ${Math.floor(value)} and ${Math.ceil(value)})`;
      return button(`${value}${range}`, () => give({ said: String(value), value }));
    }

    function submit(event) {
      event.preventDefault();
      const said = input.value.trim();
      const meanings = book.readNumber(said, { whole: Number(whole), question });
      const mistakes = meanings.map(mistake);
      if (!meanings.length) {
        say(said ? "Type one plain number, such as 12 or 0.5, or skip." : "Type a number, or skip.");
        input.focus();
      } else if (mistakes[0] && new Set(mistakes).size > 1) {
        say("Which number do you mean?", html("br"), ...meanings.map(offer));
      } else {
        give({ said, value: meanings[0] });
      }
    }
    return {
      controls: [html("form", { onsubmit: submit }, html("label", {}, "Your answer ", input), check)],
      accepts: Number.isFinite,
      mistake,
      show(reply) {
        input.value = reply?.said ?? "";
        input.disabled = check.disabled = Boolean(reply);
      },
    };
  }

  // Of the lines that start "If you ...", point out the one that speaks of this reader's mistake.
  function markRemarks(answer, mistake) {
    for (const opening of answer.querySelectorAll(":scope > p > em:first-child")) {
      if (!opening.textContent.startsWith("If you ")) continue;
      const isForYou = opening.textContent.split(/[\s,:]+/).includes(mistake || "none");
      opening.parentElement.classList.toggle("for-you", isForYou);
      opening.parentElement.classList.toggle("for-others", mistake !== null && !isForYou);
    }
  }

  function wire(box, answer) {
    const place = box.querySelector(".prediction");
    const settings = { ...place.dataset };
    const definition = [box.textContent.replace(/\s+/g, " "), settings.right];
    const rightInWords = answer.querySelector(".admonition-title").textContent.replace("Answer: ", "");
    const verdict = html("p", { class: "verdict", tabindex: -1, role: "status" });
    const say = (...words) => verdict.replaceChildren(...words);
    const question = (settings.within || settings.factor ? numberQuestion : choiceQuestion)(box, settings, give, say);
    const skip = button("Skip", () => give({ skipped: true }), { class: "quiet" });
    const skipAll = button("Skip all on this page", skipEveryBox, { class: "quiet" });
    const again = button("Try this question again", () => give(null), { class: "quiet" });
    place.append(html("div", { class: "prediction-row" }, question.controls, skip, skipAll), verdict, again);

    function show(reply) {
      const isAnswered = Boolean(reply) && !reply.skipped;
      if (isAnswered && !question.accepts(reply.value)) throw new Error("The stored reply does not fit the question.");
      const mistake = isAnswered ? question.mistake(reply.value) : null;
      const opening = mistake === null ? "" : mistake ? `Not ${reply.said}. ` : "Right. ";
      say(reply ? `${opening}The answer is ${rightInWords}. The result and the reason follow.` : "");
      question.show(reply);
      markRemarks(answer, mistake);
      skip.hidden = skipAll.hidden = Boolean(reply);
      again.hidden = !reply;
      if (reply) book.holds.remove(box);
      else book.holds.add(box, answer);
    }
    const save = book.store.keep("prediction", definition, show);

    function record(reply) {
      save(reply);
      show(reply);
    }
    function give(reply) {
      record(reply);
      verdict.focus({ preventScroll: true });
    }
    function skipEveryBox() {
      skippers.forEach((skipIfWaiting) => skipIfWaiting());
      verdict.focus({ preventScroll: true });
    }
    skippers.push(() => skip.hidden || record({ skipped: true }));
  }

  document.addEventListener("DOMContentLoaded", () => {
    const answers = document.querySelectorAll(".box-answer");
    document.querySelectorAll(".box-predict:has(.prediction)").forEach((box, k) => wire(box, answers[k]));
  });
})();
