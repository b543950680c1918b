"""A hand on a play: by mouse, or by a finger that the browser treats as a real one."""

import time

PHONE = {"viewport": {"width": 390, "height": 664}, "has_touch": True, "is_mobile": True}


def find_play(page, kind):
    page.evaluate("book.laidOut")  # which has a time limit of its own
    page.add_style_tag(content="* { scroll-behavior: auto !important }")
    return page.locator(f".play[data-play='{kind}']")


def centre_on(element):
    """Scroll to it, and let the page lay itself out."""
    element.evaluate(
        """async element => {
          for (let frame = 0; frame < 3; frame++) {
            element.scrollIntoView({block: 'center', behavior: 'instant'});
            await new Promise((go, fail) => {
              requestAnimationFrame(go);
              setTimeout(fail, 30000, Error('the page drew no frame'));
            });
          }
        }"""
    )


def place_in(element, across=0.5, down=0.5):
    """A point of the screen, by its shares of an element's width and height."""
    box = element.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def spot(play, point, last):
    """Where on the screen a base pay and a bonus lie. Both are in cents, up to `last`."""
    across, up = ((cents + 0.5) / (end + 1) for cents, end in zip(point, last, strict=True))
    return place_in(play.locator(".plane-surface"), across, 1 - up)


def by_mouse(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def touch(page, gesture, pace):
    """Stamp the steps `pace` seconds apart, so that the machine's own speed does not matter."""
    screen = page.context.new_cdp_session(page)
    began = time.time() - pace * len(gesture)
    for step, (kind, points) in enumerate(gesture):
        event = {"type": f"touch{kind}", "timestamp": began + pace * step}
        touches = [{"x": x, "y": y} for x, y in points]
        screen.send("Input.dispatchTouchEvent", event | {"touchPoints": touches})
    screen.detach()


def by_finger(page, start, end):
    """A slow drag. After a flick, the browser would swallow the next tap."""
    halfway = [(a + b) / 2 for a, b in zip(start, end, strict=True)]
    touch(page, [("Start", [start]), ("Move", [halfway]), ("Move", [end]), ("End", [])], 0.2)


def tap(page, *points):
    """Taps in quick succession."""
    touch(page, [step for point in points for step in [("Start", [point]), ("End", [])]], 0.08)


def shown(play):
    """The text of everything that the play labels with `data-shows`."""
    return play.locator("[data-shows]").evaluate_all(
        "all => Object.fromEntries(all.map(one => [one.dataset.shows, one.innerText]))"
    )


def number(text):
    return float(text.replace("−", "-"))
