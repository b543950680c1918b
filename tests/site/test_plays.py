"""What holds for every play: it obeys a finger, fits a phone and keeps its state."""

import json
import re

import pytest

from tests.site.dragging import PHONE, by_finger, by_mouse, centre_on, find_play, place_in, tap
from tests.site.reading import UNFOLD

PAGES = {
    "cover": "index.html",
    "contract": "chapters/01-static-model.html",
    "game": "chapters/02-bandits.html",
    "cell": "chapters/03-virtual-width.html",
    "run": "chapters/04-zooming.html",
}
ELSEWHERE = "chapters/reference/bibliography.html"
BUTTONS = {
    "cover": [],
    "contract": ["One cent more bonus"],
    "game": ["Repeat to the end", "Play a new market", "Post", "Base pay: a cent more", "Post"],
    "cell": ["Market with a cliff"],
    "run": ["Next split", "new, not yet played", "Next round", "new, not yet played"],
}
# Values of the right shape that no reader could have reached.
IMPOSSIBLE = {
    "cover": [10**6, 0.5],
    "contract": [[36, 0], [1.5, 2]],
    "game": [
        {"visited": [], "contract": [1, 1], "posted": []},
        {"visited": [0], "contract": [60, 60], "posted": []},
        {"visited": [0], "contract": [1, 1], "posted": [{"offer": [1, 1], "counts": [0, 0, 99]}]},
    ],
    "cell": [[90, 0, 20, 0], [0, 0, 20, 2]],
    "run": [
        {"t": 5001, "guess": None, "answered": None, "marks": []},
        {"t": 9, "guess": 0, "answered": None, "marks": []},
    ],
}
VIEW = """() => JSON.stringify([...document.querySelectorAll('.play-live')].map(play => [
  ...[...play.querySelectorAll('p, td, dd, [data-shows], .play-value, [aria-pressed=true]')]
    .map(part => part.textContent),
  ...[...play.querySelectorAll('input')].map(thumb => thumb.value),
  ...[...play.querySelectorAll('.plane circle')]
    .map(mark => ['cx', 'cy', 'transform', 'style'].map(name => mark.getAttribute(name))),
]))"""
# Lines of text and controls that leave the frame, or lie on one another.
MISPLACED = """play => {
  const frame = play.getBoundingClientRect(), parts = [], range = document.createRange();
  const walker = document.createTreeWalker(play, NodeFilter.SHOW_TEXT);
  for (let text; (text = walker.nextNode()); ) {
    const parent = text.parentElement;
    if (!text.data.trim() || parent.closest('.visually-hidden')) continue;
    if (!parent.checkVisibility({visibilityProperty: true})) continue;
    range.selectNode(text);
    for (const box of range.getClientRects()) parts.push([text, text.data, box]);
  }
  for (const part of play.querySelectorAll('button, input, .game-tally svg')) {
    if (part.checkVisibility()) parts.push([part, part.outerHTML, part.getBoundingClientRect()]);
  }
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 6;
  return parts.flatMap(([part, name, box], k) => [
    ...(box.left < frame.left || box.right > frame.right ? [name] : []),
    ...parts.slice(k + 1).filter(([other, , its]) => !other.contains(part) && overlap(box, its))
      .map(([, other]) => `${name} on ${other}`),
  ]);
}"""


def open_tab(context, url):
    page = context.new_page()
    page.route(re.compile("mathjax.*js", re.I), lambda route: route.fulfill(body=""))
    page.goto(url)
    return page


def becomes(page, view):
    page.wait_for_function(f"view => ({VIEW})() == view", arg=view)


def work(play):
    """Leave the starting state by every kind of control, and return the view."""
    for slider in play.get_by_role("slider").all():
        slider.fill("17")
    kind = play.get_attribute("data-play")
    for name in BUTTONS[kind]:
        play.get_by_role("button", name=name).first.press("Enter")
    if kind == "cell":
        play.get_by_role("button", name="cliff", pressed=True).wait_for()
    return play.page.evaluate(VIEW)


@pytest.fixture(scope="module", params=PAGES)
def opened(request, browser, address):
    context, errors = browser.new_context(**PHONE, reduced_motion="reduce"), []
    context.on("weberror", lambda error: errors.append(str(error.error)))
    yield open_tab(context, address + PAGES[request.param]), request.param
    context.close()
    assert errors == []


@pytest.fixture
def play(opened):
    """A play in its starting state, on a phone."""
    page, kind = opened
    page.set_viewport_size(PHONE["viewport"])
    play = find_play(page, kind)
    page.evaluate("() => { book.store.clearPage() }")
    centre_on(play)
    return play


def assert_scrolls(element, across, down):
    centre_on(element)
    page, (x, y) = element.page, place_in(element, across, down)
    before = page.evaluate("scrollY")
    by_finger(page, (x, y), (x + 12, y - 120))
    page.wait_for_function("before => scrollY > before + 50", arg=before)


def assert_obeys_a_finger(slider):
    page, before = slider.page, slider.input_value()
    least, most = (int(slider.get_attribute(end)) for end in ("min", "max"))
    assert_scrolls(slider, 0.35, 0.5)
    assert slider.input_value() == before
    assert_scrolls(slider, min(max((int(before) - least) / (most - least), 0.03), 0.97), 0.5)
    assert slider.input_value() == before
    centre_on(slider)
    tap(page, place_in(slider, 0.01))
    page.wait_for_function("slider => slider.value == slider.min", arg=slider.element_handle())
    by_finger(page, place_in(slider, 0.01), place_in(slider, 0.5, 0.9))
    assert int(slider.input_value()) == pytest.approx((least + most) / 2, abs=1)


def test_a_swipe_scrolls_and_changes_nothing_but_a_tap_or_a_drag_moves_a_slider(play):
    page, start = play.page, play.page.evaluate(VIEW)
    for part in play.locator(".plane-surface, .contract-curve, .run-label").all():
        assert_scrolls(part, 0.8, 0.7)
    assert page.evaluate(VIEW) == start
    for slider in play.get_by_role("slider").all()[:1]:
        assert_obeys_a_finger(slider)
        assert page.evaluate(VIEW) != start


@pytest.mark.parametrize("opened", ["run"], indirect=True)
def test_an_explorers_slider_obeys_a_finger_too(play):
    play.page.evaluate(UNFOLD)
    explorer = play.page.locator(".explorer:has(input)").first
    readout = explorer.locator("output").first
    before = readout.inner_text()
    assert_obeys_a_finger(explorer.get_by_role("slider").first)
    tap(play.page, place_in(explorer.get_by_role("slider").first, 0.99))
    readout.filter(has_not_text=re.compile(f"^{before}$")).wait_for()


def test_it_fits_the_smallest_phone_either_way_up(play):
    page, live = play.page, play.locator(".play-live")
    page.set_viewport_size({"width": 320, "height": 568})
    centre_on(play)
    assert live.evaluate(MISPLACED) == []
    work(play)
    assert live.evaluate(MISPLACED) == []
    if play.get_attribute("data-play") == "game":
        play.get_by_role("button", name="Repeat").press("Enter")
        play.locator("summary").press("Enter")
        assert live.evaluate(MISPLACED) == []
        play.locator("summary").press("Enter")
    for width, height in [(568, 280), (844, 340)]:
        page.set_viewport_size({"width": width, "height": height})
        centre_on(play)
        header = page.locator(".bd-header-article").bounding_box()["height"]
        assert 180 < play.locator(".plane").bounding_box()["height"] <= height - header


def test_its_state_outlasts_a_reload_and_is_shared_by_tabs_until_it_is_cleared(play):
    page, start = play.page, play.page.evaluate(VIEW)
    worked = work(play)
    assert worked != start
    page.reload()
    becomes(page, worked)
    other = open_tab(page.context, page.url)
    becomes(other, worked)
    other.evaluate("() => { book.store.clearPage() }")
    becomes(other, start)
    becomes(page, start)
    becomes(other, work(play))
    other.close()


def test_a_damaged_state_gives_the_starting_one(play):
    page, kind, start = play.page, play.get_attribute("data-play"), play.page.evaluate(VIEW)
    worked = work(play)
    key, good = page.wait_for_function(
        """kind => {
          dispatchEvent(new Event('pagehide'));
          return Object.entries(localStorage).find(([key]) => key.includes(`:${kind}:`));
        }""",
        arg=kind,
    ).json_value()
    store = "([key, text]) => { localStorage[key] = text; dispatchEvent(new Event('storage')) }"
    for damaged in ["{", "{}", '"7"', *map(json.dumps, IMPOSSIBLE[kind])]:
        for text, view in [(damaged, start), (good, worked)]:
            page.evaluate(store, [key, text])
            becomes(page, view)


@pytest.mark.parametrize("opened", ["game"], indirect=True)
def test_back_gives_the_same_game_but_an_edition_with_other_data_does_not(play, address):
    page, start = play.page, play.page.evaluate(VIEW)
    url, worked = page.url, work(play)
    page.goto(address + ELSEWHERE)
    page.go_back()
    becomes(page, worked)

    text = page.request.get(url).text().replace("Masterly!", "Superb!")
    page.route(url, lambda route: route.fulfill(body=text, content_type="text/html"), times=1)
    for view in (start, worked):
        page.reload()
        becomes(page, view)


def test_a_game_from_the_back_forward_cache_catches_up_with_another_tab(browser, address):
    caching = browser.browser_type.launch(
        executable_path=browser.executable, ignore_default_args=["--disable-back-forward-cache"]
    )
    context = caching.new_context()
    page, other = (open_tab(context, address + PAGES["game"]) for _ in range(2))
    work(find_play(page, "game"))
    page.evaluate("window.wasHere = true")
    page.goto(address + ELSEWHERE)
    other.get_by_role("button", name="Post batch 3").press("Enter")
    wanted, seen = other.evaluate(VIEW), None
    # Playwright cannot see into a page that comes out of this cache.
    evaluate = context.new_cdp_session(page).send
    evaluate("Runtime.evaluate", {"expression": "history.back()"})
    for _ in range(300):
        reply = evaluate("Runtime.evaluate", {"expression": f"window.wasHere && ({VIEW})()"})
        if (seen := reply["result"].get("value")) == wanted:
            break
        other.wait_for_timeout(100)
    caching.close()
    assert seen == wanted


@pytest.mark.parametrize("opened", ["contract"], indirect=True)
def test_a_drag_is_saved_once_and_not_at_every_step(play):
    page, surface = play.page, play.locator(".plane-surface")
    centre_on(surface)
    # Timers are held here, and run after the drag, so that no real time matters.
    page.evaluate("""() => {
      const real = {setTimeout, clearTimeout}, {setItem} = Storage.prototype, timers = [];
      let writes = 0;
      window.setTimeout = (callback) => timers.push(callback);
      window.clearTimeout = (number) => delete timers[number - 1];
      Storage.prototype.setItem = function (key, text) {
        writes += key.includes(':contract:');
        setItem.call(this, key, text);
      };
      window.countWrites = () => {
        Object.assign(window, real);
        timers.forEach((callback) => callback());
        return writes;
      };
    }""")
    by_mouse(page, place_in(surface, 0.1), place_in(surface, 0.9))
    assert page.evaluate("countWrites()") == 1
