"""Chromium, with a time limit on every wait.

Playwright's own limits do not cover scripts or printing. Its asynchronous form can be interrupted.
"""

import asyncio
import shutil
import sys
from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager, suppress
from typing import TypeVar

from playwright.async_api import Browser, Error, Page, Playwright, async_playwright

from booktools.pdf import CannotPrint

OLDEST_CHROMIUM = 131  # the first that prints page numbers from a style sheet
TIME_LIMIT = 600.0  # seconds for one step
_TIME_TO_START, _TIME_TO_CLOSE = 120.0, 10.0
_REMEDY = f'Get one with\n\n    "{sys.executable}" -m playwright install --with-deps chromium\n'

Result = TypeVar("Result")


async def within(seconds: float, task: str, step: Awaitable[Result]) -> Result:
    """Wait for a step. `task` completes the sentence "Chromium could not ..."."""
    try:
        return await asyncio.wait_for(step, seconds)
    except TimeoutError:
        raise CannotPrint(
            f"Chromium could not {task} within {seconds:g} seconds. "
            "Build the book afresh or, on a slow machine, raise --time-limit."
        ) from None
    except Error as error:
        raise CannotPrint(f"Chromium could not {task}: {error.message.splitlines()[0]}") from None


@asynccontextmanager
async def blank_page(time_limit: float) -> AsyncIterator[Page]:
    """A page in a new Chromium. A short `time_limit` does not hurry its start."""
    seconds = max(time_limit, _TIME_TO_START)
    playwright = await within(seconds, "start", async_playwright().start())
    try:
        browser = await within(seconds, "start", _launch(playwright))
        yield await within(seconds, "open a page", browser.new_page())
    finally:
        # This closes the browser too. If that is slow, Playwright goes on to kill it.
        with suppress(TimeoutError):
            await asyncio.wait_for(playwright.stop(), _TIME_TO_CLOSE)


async def _launch(playwright: Playwright) -> Browser:
    options = (playwright.chromium.executable_path, "chromium", "google-chrome")
    if not (found := next(filter(None, map(shutil.which, options)), None)):
        raise CannotPrint(f"The PDF is printed by Chromium, and there is none here. {_REMEDY}")
    try:
        browser = await playwright.chromium.launch(executable_path=found)
    except Error as error:
        reason = error.message.splitlines()[0]
        raise CannotPrint(
            f"The PDF needs a Chromium that starts, and {found} does not ({reason}). {_REMEDY}"
        ) from None
    if int(browser.version.split(".")[0]) < OLDEST_CHROMIUM:
        raise CannotPrint(
            f"The PDF needs Chromium {OLDEST_CHROMIUM} or newer, "
            f"and {found} is {browser.version}. {_REMEDY}"
        )
    return browser


def check_browser(time_limit: float = TIME_LIMIT) -> None:
    async def start_and_stop() -> None:
        async with blank_page(time_limit):
            pass

    asyncio.run(start_and_stop())
