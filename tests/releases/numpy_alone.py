"""Make every library but NumPy look as if it were not installed."""

import sys

LIBRARIES = ("scipy", "matplotlib", "ipywidgets", "IPython", "pandas", "joblib", "tqdm", "numba")


class _Overlooking:
    """A finder that raised would also break `find_spec`, which a missing library does not."""

    def __init__(self, finder):
        self._finder = finder

    def __getattr__(self, name):
        return getattr(self._finder, name)

    def find_spec(self, name, path=None, target=None):
        return None if name in LIBRARIES else self._finder.find_spec(name, path, target)


def hide_libraries():
    assert not sys.modules.keys() & LIBRARIES
    sys.meta_path[:] = map(_Overlooking, sys.meta_path)
