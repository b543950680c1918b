"""The package needs only NumPy. Any other library is imported when it is first used."""

from importlib import import_module
from types import ModuleType


def needed(module: str, purpose: str) -> ModuleType:
    """Import a module, or raise an error that says what needs it."""
    library = module.partition(".")[0]
    try:
        return import_module(module)
    except ImportError as error:
        raise ModuleNotFoundError(
            f"{purpose} needs the library {library}, which could not be imported ({error}). "
            f"Install it with: pip install {library.lower()}",
            name=library,
        ) from error


def optional(module: str) -> ModuleType | None:
    """Import a module that the caller can do without."""
    try:
        return import_module(module)
    except ImportError:
        return None
