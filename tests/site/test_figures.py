"""Figures and explorers on the built site: numbers, captions, controls, phones and the dark."""

import io
import json
import re

import matplotlib
import numpy as np
import pikepdf
import pytest
from bs4 import BeautifulSoup, SoupStrainer
from PIL import Image
from playwright.sync_api import expect

from booktools.rendering import narrow
from contractlab.display import COLOURS
from tests.site.reading import LAPTOP, PHONE, UNFOLD, settle
from tests.support import CHAPTERS

PAGES = ["index", *(f"chapters/{chapter.stem}" for chapter in CHAPTERS)]
# The file that each image shows, once it has come, and the width that it is given.
SHOWN = """images => Promise.all(images.map(async image => {
  for (const start = performance.now(); performance.now() - start < 30000; ) {
    const source = image.previousElementSibling;
    const wanted = new URL(matchMedia(source.media).matches ? source.srcset : image.src, location);
    if (image.complete && image.currentSrc == wanted) break;
    await new Promise(requestAnimationFrame);
  }
  return {file: image.currentSrc.split('/').pop(), width: image.getBoundingClientRect().width};
}))"""
# Works each control through all its positions, and returns the frames that it brought up.
EVERY_POSITION = """explorer => [...explorer.firstElementChild.children].map(row => {
  const [source, image] = explorer.querySelector('picture').children;
  const state = readout => ({
    readout, wide: image.getAttribute('src'), narrow: source.srcset,
    sentence: explorer.querySelector('.explorer-caption').textContent,
  });
  const input = row.querySelector('input');
  if (input) {
    const move = to => {
      input.value = to;
      input.dispatchEvent(new Event('input'));
      return state(input.getAttribute('aria-valuetext'));
    };
    const opening = input.value;
    const states = Array.from({length: Number(input.max) + 1}, (_, to) => move(to));
    move(opening);
    return states;
  }
  const press = button => {
    button.click();
    return state([...row.querySelectorAll('[aria-pressed=true]')].map(b => b.textContent).join());
  };
  const opening = row.querySelector('[aria-pressed=true]');
  const states = [...row.querySelectorAll('[aria-pressed]')].map(press);
  press(opening);
  return states;
})"""


@pytest.fixture(scope="module")
def articles(site):
    def read(name):
        html = (site / f"{name}.html").read_text(encoding="utf-8")
        return BeautifulSoup(html, "html.parser", parse_only=SoupStrainer("article"))

    return {name: read(name) for name in PAGES}


@pytest.fixture
def visit(browser, address):
    """Open a page with all its figures in view. Typesetting is slow, and no figure needs it."""
    opened = []

    def open_unfolded(name, **options):
        page = browser.new_page(**{"viewport": LAPTOP, "reduced_motion": "reduce"} | options)
        opened.append(page)
        page.route(re.compile("mathjax.*js", re.I), lambda route: route.abort())
        page.goto(f"{address}{name}.html")
        if options.get("java_script_enabled", True):
            page.evaluate(UNFOLD)
        return page

    yield open_unfolded
    for page in opened:
        page.close()


def first_page_with(articles, selector):
    return next(name for name, article in articles.items() if article.select(selector))


@pytest.mark.parametrize("name", PAGES)
def test_every_figure_is_numbered_in_order_and_captioned(articles, name):
    article = articles[name]
    figures = article.select("figure")
    assert figures
    for shown in article.select(".cell_output :is(img, .explorer, .play)"):
        assert shown.find_parent("figure")
    for count, figure in enumerate(figures, 1):
        words = figure.figcaption.select_one("[aria-hidden=true]").text
        assert len(words.split()) >= 5
        assert [image["alt"] for image in figure.select("img")] == [words]
        if name == "index":
            assert figure.figcaption.text == words
        else:
            chapter = int(name.removeprefix("chapters/")[:2])
            assert figure.figcaption.text == f"Figure {chapter}.{count} {words}"
            assert figure.figcaption.a["href"] == f"#{figure['id']}" == f"#figure-{chapter}-{count}"


@pytest.mark.parametrize("name", PAGES)
def test_a_page_with_both_forms_of_every_frame_weighs_under_3_mb(site, name):
    html = (site / f"{name}.html").read_bytes()
    files = set(re.findall(r"_images/[\w.]+", html.decode()))
    assert files
    assert len(html) + sum((site / file).stat().st_size for file in files) < 3_000_000


@pytest.mark.parametrize("name", PAGES)
def test_a_phone_gets_the_narrow_forms_and_every_control_changes_its_picture(
    articles, visit, site, name
):
    page = visit(name, viewport=PHONE)
    assert len(articles[name].select("figure source")) == len(articles[name].select("figure"))
    images = page.locator("figure > picture img, .explorer img")
    sources = articles[name].select("figure > picture source, .explorer source")
    for image, source in zip(images.evaluate_all(SHOWN), sources, strict=True):
        with Image.open(site / "_images" / image["file"]) as picture:
            inches = int(source["height"]) / 100 * picture.width / picture.height
        assert inches == pytest.approx(narrow.WIDTH, abs=0.02)
        assert narrow.SMALLEST_POINTS / 72 * image["width"] / inches >= 10  # CSS pixels

    for explorer in page.locator(".explorer").all():
        stored = json.loads(explorer.locator("script").text_content())
        controls = explorer.evaluate(EVERY_POSITION)
        for label, readouts, states in zip(
            stored["labels"], stored["readouts"], controls, strict=True
        ):
            assert [state["readout"] for state in states] == readouts
            # A file is named after its contents.
            is_choice = explorer.get_by_role("group", name=label, exact=True).count()
            for form in ("wide", "narrow"):
                pictures = [state[form] for state in states]
                assert len(set(pictures)) >= (len(readouts) if is_choice else 2), label


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_controls_answer_to_the_keyboard_and_the_picture_keeps_its_place(articles, visit, viewport):
    both = ".explorer:has(input):has([aria-pressed])"
    explorer = visit(first_page_with(articles, both), viewport=viewport).locator(both).first
    image, slider = explorer.locator("img"), explorer.get_by_role("slider").first
    button = explorer.locator("[aria-pressed=false]").first.element_handle()
    files, heights = set(), set()
    for control, key in [(slider, "Home"), (slider, "End"), (button, "Space")]:
        control.press(key)
        files.add(image.evaluate_all(SHOWN)[0]["file"])
        heights.add(round(image.bounding_box()["height"]))
    assert (len(files), len(heights), button.get_attribute("aria-pressed")) == (3, 1, "true")


def test_play_steps_to_the_last_frame_and_can_be_paused(articles, visit):
    selector = ".explorer-control:has(.explorer-play)"
    page = visit(first_page_with(articles, selector))
    page.clock.install(time=0)
    page.clock.pause_at(60)
    row = page.locator(selector).first
    slider, button = row.get_by_role("slider"), row.get_by_role("button")
    slider.press("Home")
    button.press("Enter")
    button.press("Enter")
    page.clock.run_for(2000)
    assert (slider.input_value(), button.inner_text()) == ("1", "Play")
    button.press("Enter")
    page.clock.run_for(500 * int(slider.get_attribute("max")))
    assert (slider.input_value(), button.inner_text()) == (slider.get_attribute("max"), "Play")


def test_an_explorer_says_when_a_frame_does_not_arrive_and_can_fetch_it_again(articles, visit):
    page = visit(first_page_with(articles, ".explorer input"))
    explorer = page.locator(".explorer:has(input)").first
    page.route("**/*.webp", lambda route: route.abort())
    for key in ("Home", "End"):
        explorer.get_by_role("slider").first.press(key)
    expect(explorer.get_by_role("alert")).to_contain_text("could not be loaded")
    page.unroute("**/*.webp")
    explorer.get_by_role("button", name="Load it again").click()
    expect(explorer.get_by_role("alert")).to_have_count(0)
    assert explorer.locator("img").evaluate("image => image.naturalWidth") > 300


@pytest.mark.parametrize("name", ["index", "chapters/teaching/guide"])
@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_a_link_to_a_play_lands_on_it(visit, name, viewport):
    page = visit(name, viewport=viewport)
    words = re.compile("^drag|^a contract$|^step through|^be the requester|play the game", re.I)
    links = page.locator("article a", has_text=words).evaluate_all("all => all.map(a => a.href)")
    assert len(set(links)) == 4
    for link in set(links):
        page.goto(link)
        settle(page)
        assert 0 <= page.locator(".play").bounding_box()["y"] < viewport["height"], link


def test_without_scripts_an_explorer_is_a_still_with_its_settings(articles, visit):
    name = first_page_with(articles, ".explorer")
    explorer = visit(name, java_script_enabled=False).locator(".explorer").first
    label = json.loads(articles[name].select_one(".explorer script").string)["labels"][0]
    assert explorer.locator("img").is_visible()
    assert explorer.inner_text().startswith(f"{label}: ")
    assert explorer.locator("input:visible, button:visible").count() == 0


def test_a_dark_phone_prints_the_light_wide_form_with_its_settings(articles, visit, site):
    name = first_page_with(articles, ".explorer input")
    page = visit(name, viewport=PHONE, color_scheme="dark")
    explorer = page.locator(".explorer:has(input)").first
    slider = explorer.get_by_role("slider").first
    slider.press("Home")
    readout = slider.get_attribute("aria-valuetext")
    file = explorer.locator("img").get_attribute("src").rpartition("/")[2]
    with Image.open(site / "_images" / file) as wide:
        size = wide.size
    page.wait_for_function(
        "file => performance.getEntriesByType('resource').some(got => got.name.endsWith(file))",
        arg=file,
    )

    explorer.evaluate("e => document.querySelector('article').replaceChildren(e.closest('figure'))")
    with pikepdf.open(io.BytesIO(page.pdf())) as printed:
        streams = [each for each in printed.objects if isinstance(each, pikepdf.Stream)]
        assert size in [(each.get("/Width"), each.get("/Height")) for each in streams]
    page.emulate_media(media="print")
    assert explorer.locator("img").evaluate("image => getComputedStyle(image).filter") == "none"
    assert f": {readout}" in explorer.locator(".explorer-settings:visible").inner_text()
    assert explorer.locator("input:visible, button:visible").count() == 0


def test_the_dark_theme_lightens_ink_and_keeps_colours(visit):
    page = visit(PAGES[1], color_scheme="dark")
    yellow, violet = matplotlib.colormaps["viridis"]([1.0, 0.0], bytes=True)[:, :3]
    compared = dict.fromkeys(["ground", "ink", "orange", "blue", "yellow", "violet"], 0)
    for image in page.locator("figure > picture img").all()[:6]:
        dark = np.asarray(Image.open(io.BytesIO(image.screenshot())).convert("RGB"), dtype=int)
        unfiltered = "img { background: white !important; filter: none !important }"
        style = f"html[data-theme] .bd-content figure.book-figure > picture > {unfiltered}"
        light = Image.open(io.BytesIO(image.screenshot(style=style))).convert("RGB")
        light = np.asarray(light, dtype=int)
        assert (dark.min(axis=2) > 200).mean() < 0.03  # nothing large is near white

        for kind, colour, expected, margin in [
            ("ground", (255, 255, 255), (20, 20, 20), 15),
            ("ink", (8, 8, 8), (225, 225, 225), 30),
            ("orange", *[np.multiply(matplotlib.colors.to_rgb(COLOURS["orange"]), 255)] * 2, 30),
            ("blue", *[np.multiply(matplotlib.colors.to_rgb(COLOURS["blue"]), 255)] * 2, 35),
            ("yellow", yellow, yellow, 45),
            ("violet", violet, violet, 25),
        ]:
            where = np.abs(light - colour).max(axis=2) <= (20 if kind == "yellow" else 8)
            if where.sum() > 100:
                assert np.median(dark[where], axis=0) == pytest.approx(expected, abs=margin), kind
                compared[kind] += 1
    assert all(compared.values()), compared
