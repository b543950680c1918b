import matplotlib.pyplot as plt
import pytest

from booktools.rendering import pictures


@pytest.fixture
def pages(monkeypatch):
    """The HTML of each figure, as the build would get it."""
    sent = []
    plt.switch_backend("agg")
    monkeypatch.setenv("CONTRACTLAB_STATIC", "1")
    monkeypatch.setattr(pictures, "display", lambda bundle, raw: sent.append(bundle["text/html"]))
    yield sent
    assert plt.get_fignums() == []
