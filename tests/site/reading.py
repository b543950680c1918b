"""What the browser tests ask of any page."""

from functools import cache
from html.parser import HTMLParser

from axe_playwright_python.base import AXE_SCRIPT

LAPTOP, PHONE = {"width": 1280, "height": 900}, {"width": 390, "height": 800}
UNFOLD = """() => {
  for (const name of ['held-back', 'toggle-hidden']) {
    document.querySelectorAll(`.${name}`).forEach(e => e.classList.remove(name));
  }
  document.querySelectorAll('article details').forEach(e => e.open = true);
}"""
# A few frames more, for whatever answers a change of size.
SETTLED = """async () => {
  await book.laidOut;
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
}"""
# axe takes 20 seconds over a whole chapter. So a letter stands in for each formula's glyphs, and
# contrast is measured on two samples of each combination of ink, type and grounds.
AXE = """async part => {
  const formulas = [...document.querySelectorAll('mjx-container')].map(f => [f, [...f.childNodes]]);
  formulas.forEach(([formula]) => formula.replaceChildren('x'));
  const seen = {};
  (function sample(element, grounds) {
    const {color, fontSize, fontWeight, backgroundColor, opacity} = getComputedStyle(element);
    if (backgroundColor != 'rgba(0, 0, 0, 0)' || opacity < 1) grounds += backgroundColor + opacity;
    const look = [color, fontSize, fontWeight, grounds].join();
    const written = [...element.childNodes].some(node => /\\w/.test(node.data ?? ''))
      && element.checkVisibility({visibilityProperty: true});
    element.toggleAttribute('data-sample', written && (seen[look] = (seen[look] ?? 0) + 1) <= 2);
    for (const child of element.children) sample(child, grounds);
  })(document.querySelector(part), '');
  axe.configure({rules: [{id: 'color-contrast', selector: '[data-sample]'}]});
  const found = await axe.run(part, {
    resultTypes: ['violations'],
    preload: false, // it would ask for imported style sheets at the wrong address
    rules: {'label-content-name-mismatch': {enabled: true}},
  });
  formulas.forEach(([formula, glyphs]) => formula.replaceChildren(...glyphs));
  return found.violations.flatMap(rule => rule.nodes.map(node =>
    `${rule.id} (${node.impact}): ${node.html.slice(0, 120)} ${node.failureSummary}`));
}"""


def settle(page):
    """Wait for the formulas, the typefaces and the layout."""
    page.evaluate(SETTLED)


def accessibility_faults(page, part="html"):
    """All that axe-core reports, of any gravity."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(AXE, part)


class _Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.targets = set(), set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        self.ids.add(named.get("id"))
        self.targets.add(named.get("href") or named.get("src") or "")


ids_and_links = cache(_Links)
