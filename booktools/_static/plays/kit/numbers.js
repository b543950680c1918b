// Numbers, as the plays compute and print them.
(() => {
  const kit = (book.kit ??= {});

  kit.clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  kit.sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  kit.whole = (number) => number.toLocaleString("en-GB");
  kit.fixed = (value, decimals = 2) =>
    value === Infinity ? "∞" : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "").replace("-", "−");
  kit.ROUNDING = "Because of rounding, a total may be off by 0.001.";

  // The colour at a level from 0 to 1 on a scale of shades, as [red, green, blue].
  kit.blend = (shades, level) => {
    const at = kit.clamp(level, 0, 1) * (shades.length - 1);
    const [below, above] = [shades[Math.floor(at)], shades[Math.ceil(at)]];
    return below.map((part, k) => Math.round(part + (above[k] - part) * (at % 1)));
  };
})();
