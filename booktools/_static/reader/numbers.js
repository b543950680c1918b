// Reads a number as people type it: 2,000, 2k, 0,35, 4/3, 94%, 16x, 30 cents or "about 15 runs".
(() => {
  const SCALES = { k: 1e3, thousand: 1e3, hundred: 100, m: 1e6, million: 1e6, c: 0.01, "¢": 0.01, cent: 0.01, cents: 0.01 };
  const PLAIN_UNITS = ["", "x", "×", "times", "fold", "$", "dollar", "dollars"];
  const PERCENT = /^(%|percent|per cent)$/;
  const OPENING = /^(?:about|around|roughly|approx(?:imately|\.)?|a factor of|[~≈=x×$+\s])*/;
  const DIGITS = String.raw`[\d.,](?:[\d.,'’]|\s(?=\d{3}\b))*(?:e[-+]?\d{1,2})?`;
  const NUMBER = new RegExp(
    String.raw`^(?<minus>-\s*\$?)?(?:(?<units>\d+)\s(?=\d+\s*/))?(?<digits>${DIGITS})` +
      String.raw`(?:\s*(?:/|out of|of|in)\s*(?<divisor>${DIGITS}))?[\s-]*(?<unit>\D*)$`,
  );

  // The values that the digits can have with a decimal point, and with a decimal comma.
  function valuesOf(digits) {
    const text = digits.replace(/[\s'’]/g, "");
    const swapped = text.replace(/[.,]/g, (mark) => (mark === "." ? "," : "."));
    const wellFormed = /^(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?(e.*)?$/;
    return [text, swapped].filter((form) => wellFormed.test(form)).map((form) => Number(form.replaceAll(",", "")));
  }

  // Returns each value that the text can mean, the book's own way of writing first. An empty list
  // means that the text is not a number, or not in a unit that suits the question.
  //
  // `whole` is given where the question asks for a part of it, such as 100 for a percentage.
  // `question` is the question's text. Any word of it may follow the number, as in "15 runs".
  book.readNumber = (typed, { whole, question = "" } = {}) => {
    const text = typed
      .replace(/[¼-¾⅐-⅞]/g, " $&")
      .normalize("NFKC")
      .replace("⁄", "/")
      .replace(/[−–]/g, "-")
      .toLowerCase()
      .replace(OPENING, "")
      .replace(/[.!?\s]+$/, "");
    const parts = NUMBER.exec(text)?.groups;
    if (!parts) return [];

    const [divisor] = parts.divisor ? valuesOf(parts.divisor) : [1];
    const values = valuesOf(parts.digits).map((value) => Number(parts.units ?? 0) + value / divisor);
    const [first, ...others] = parts.unit.split(" ");
    const scale = Object.hasOwn(SCALES, first) ? SCALES[first] : null;
    const words = question.toLowerCase().split(/[^a-z]+/);
    const isPlain = (word) => PLAIN_UNITS.includes(word) || words.includes(word) || words.includes(`${word}s`);

    let meanings = [];
    if (PERCENT.test(parts.unit)) meanings = values.map((value) => (value / 100) * whole);
    else if (scale && others.every(isPlain)) meanings = values.map((value) => value * scale);
    else if (![first, ...others].every(isPlain)) meanings = [];
    else if (whole && parts.divisor) meanings = values.map((value) => value * whole);
    else meanings = values.flatMap((value) => (whole && value < 1 ? [value, value * whole] : [value]));

    const tidy = (value) => Number(((parts.minus ? -1 : 1) * value).toPrecision(12));
    return [...new Set(meanings.filter(Number.isFinite).map(tidy))];
  };
})();
