"""Making downloads for the tests of the intake."""

import io
import zipfile

from coursekit.intake.submissions import collect
from tests.course.classroom import as_bytes, filled_in, hand_in


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return data.getvalue()


def signed(mark, assignment="hw1"):
    """A notebook that can be told from every other."""
    return filled_in(assignment, {f"{assignment}-double": f"# signed {mark}"})


def signature(submission):
    marks = [cell.source[9:] for cell in submission.cells or [] if cell.source[:8] == "# signed"]
    return marks[0] if marks else None


def collected(folder, files):
    """Collect from a zip. Given only names, each notebook is signed with its own."""
    if not isinstance(files, dict):
        files = {name: signed(name) if name.endswith(".ipynb") else b"x" for name in files}
    return collect(hand_in(folder, {"all.zip": zipped(files)}) / "all.zip")


def beside(submission):
    return {path: read() for path, read in submission.files.items()}
