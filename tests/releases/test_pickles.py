"""A release's pickles open, and go on as they did in that release."""

import pickle

import pytest
import scipy
from scipy import stats

from tests.releases.cases import plain
from tests.releases.specimens import specimens
from tests.releases.stored import RELEASES, assert_as_released, files, table

# SciPy does not promise to open another version's pickles. So "pickles" holds each distribution as
# the call that makes it, and the pickle as it was written is tried only with its own SciPy.
FOLDERS = ("pickles", f"pickles with SciPy {scipy.__version__}")
PICKLES = [
    (release, *path.split("/"))
    for release in RELEASES
    for path in files(release)
    if path.split("/")[0] in FOLDERS and ("Normal" not in path or hasattr(stats, "Normal"))
]
LEARNERS = [(release, name) for release, _, name in PICKLES if name.startswith("learner")]


def opened(release, name, folder="pickles"):
    return pickle.loads(files(release)[f"{folder}/{name}"])


def assert_goes_on_as_released(thing, release, name):
    _, use = specimens(release)[name]
    assert_as_released(plain(use(thing)), table(release, "uses")[name])


@pytest.mark.parametrize("release", RELEASES)
def test_every_specimen_has_a_pickle(release):
    assert specimens(release).keys() == table(release, "uses").keys()


@pytest.mark.parametrize(("release", "folder", "name"), PICKLES)
def test_a_pickle_goes_on_as_released(release, folder, name):
    assert_goes_on_as_released(opened(release, name, folder), release, name)


@pytest.mark.parametrize(("release", "name"), LEARNERS)
def test_an_opened_learner_can_be_saved_again(release, name):
    assert_goes_on_as_released(pickle.loads(pickle.dumps(opened(release, name))), release, name)


@pytest.mark.parametrize(("release", "name"), LEARNERS)
def test_an_opened_learner_lists_and_withdraws_its_open_offers(release, name):
    learner, offers = opened(release, name)
    offers.append(learner.ask())
    learner.withdraw(offers.pop(0))
    still_open = [(offer.number, offer.payments.tolist()) for offer in learner.open_offers()]
    assert still_open == [(offer.number, offer.payments.tolist()) for offer in offers]
