"""How the build of the book puts its own forms of figures in place of the notebook's."""

import os
import warnings
from importlib import import_module
from types import ModuleType

_RENDERER = "booktools.rendering"


def site_renderer() -> ModuleType | None:
    """The module that makes figures for the web pages, if the build has asked for it."""
    if not os.environ.get("CONTRACTLAB_STATIC"):
        return None
    try:
        return import_module(_RENDERER)
    except ModuleNotFoundError as error:
        if error.name not in ("booktools", _RENDERER):
            raise  # the renderer is there, but it is broken
    warnings.warn(
        "CONTRACTLAB_STATIC asks for the figures of the book's site, which need the folder "
        "booktools of the book's repository on PYTHONPATH. It was not found, so figures are "
        "shown as in a notebook. Unset CONTRACTLAB_STATIC to stop this warning.",
        stacklevel=3,
    )
    return None
