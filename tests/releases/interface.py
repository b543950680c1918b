"""The public names, where each is defined, and the arguments that it takes."""

import inspect
import re
import sys
from importlib import import_module

PUBLIC_MODULES = ("contractlab", "contractlab.paper", "contractlab.theory", "contractlab.display")


def parameters(thing):
    """The name, kind and default of each parameter. A default that is no literal is "given"."""
    try:
        signature = inspect.signature(thing)
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, _default(p.default)] for p in signature.parameters.values()]


def _default(value):
    if value is inspect.Parameter.empty:
        return None
    return repr(value) if isinstance(value, int | float | str | tuple | None) else "given"


def _defining_module(public, name, thing):
    if inspect.isclass(thing) or inspect.isfunction(thing):
        return thing.__module__
    for path, module in sorted(sys.modules.items()):
        if path.startswith(public) and re.search(rf"^{name} = ", inspect.getsource(module), re.M):
            return path
    return public


def public_names():
    listed = [(path, name) for path in PUBLIC_MODULES for name in import_module(path).__all__]
    names = {}
    for public, name in [*listed, ("contractlab.learners.base", "BaseLearner")]:
        thing = getattr(import_module(public), name)
        members = dir(thing) if inspect.isclass(thing) else []
        names[f"{public}.{name}"] = {
            "module": _defining_module(public, name, thing),
            "parameters": parameters(thing),
            "members": {
                member: parameters(getattr(thing, member, None))
                for member in members
                if not member.startswith("_") and not hasattr(Exception, member)
            },
        }
    return names
