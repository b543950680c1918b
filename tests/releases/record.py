"""Store what a release does, in an archive that is named after it and never changed afterwards.

Unpack the release in a folder, and from the root of this repository run:

    PYTHONPATH=FOLDER:. python -P -m tests.releases.record NAME
"""

import io
import json
import pickle
import sys
import tarfile
from functools import partial
from importlib import import_module
from operator import call, methodcaller

import scipy
from scipy import stats

import contractlab as cl
from tests.releases import cases, interface
from tests.releases.specimens import FIRST_RELEASE, specimens
from tests.releases.stored import archive_of


class PortablePickler(pickle.Pickler):
    """Writes a SciPy distribution as the call that makes it, which any SciPy can carry out."""

    def reducer_override(self, thing):
        if thing is stats:
            return import_module, ("scipy.stats",)
        if isinstance(thing, stats.Normal):
            return methodcaller("Normal", mu=float(thing.mu), sigma=float(thing.sigma)), (stats,)
        if isinstance(thing, stats.rv_discrete):
            return methodcaller("rv_discrete", values=(thing.xk, thing.pk)), (stats,)
        if isinstance(thing, stats.rv_histogram):
            return methodcaller("rv_histogram", thing._histogram, density=True), (stats,)
        if isinstance(thing, stats.rv_continuous):
            return partial(type(thing), a=thing.a, b=thing.b, name=thing.name), ()
        if isinstance(thing, stats.distributions.rv_frozen):
            return call, (thing.dist, *thing.args)
        return NotImplemented


def contents(release):
    files, uses = {}, {}
    for name, (make, use) in specimens(release).items():
        thing, portable = make(), io.BytesIO()
        PortablePickler(portable).dump(thing)
        files[f"pickles/{name}"] = portable.getvalue()
        if (verbatim := pickle.dumps(thing)) != portable.getvalue() and b"scipy" in verbatim:
            files[f"pickles with SciPy {scipy.__version__}/{name}"] = verbatim
        uses[name] = cases.plain(use(pickle.loads(verbatim)))
    tables = {"names": interface.public_names(), "uses": uses}
    if release != FIRST_RELEASE:
        tables["seeded"] = {name: cases.plain(run()) for name, run in cases.CASES.items()}
    return files | {f"{name}.json": json.dumps(table).encode() for name, table in tables.items()}


def main(release):
    print("Recording the package in", *cl.__path__)
    files = contents(release)
    with tarfile.open(archive_of(release), "x:xz") as archive:
        for name, content in sorted(files.items()):
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))


if __name__ == "__main__":
    main(*sys.argv[1:])
