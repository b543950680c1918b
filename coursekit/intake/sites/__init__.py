"""One reader for each site's download. Each claims the files whose names it knows."""

from coursekit.intake.listing import File
from coursekit.intake.sites import blackboard, brightspace, canvas, gradescope, moodle
from coursekit.intake.sites.claims import Claim

# Canvas is last, because its names are the easiest to match by chance.
_READERS = (gradescope.read, moodle.read, blackboard.read, brightspace.read, canvas.read)


def read_sites(files: list[File]) -> tuple[list[Claim], list[File]]:
    """The claims on one folder's files, and the files that no site knows."""
    claims: list[Claim] = []
    for read in _READERS:
        claims += read(files)
        taken = {claim.file for claim in claims}
        files = [file for file in files if file not in taken]
    return claims, files
