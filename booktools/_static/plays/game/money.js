// The game's money, which is counted in cents.
(() => {
  const signed = (amount, text) => (amount < 0 && /[1-9]/.test(text) ? "−" : "") + text;
  const formats = [0, 1, 2].map((k) => new Intl.NumberFormat("en-GB", { minimumFractionDigits: k, maximumFractionDigits: k }));
  (book.game ??= {}).money = {
    dollars: (cents, decimals = 0) => signed(cents, `$${formats[decimals].format(Math.abs(cents / 100))}`),
    inCents: (cents) => signed(cents, `${Math.abs(cents)}¢`),
    named: ([base, bonus]) => `base pay ${base}¢, bonus ${bonus}¢`,
  };
})();
