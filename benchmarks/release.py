"""The release that speed is measured against, exported from git to run beside this checkout."""

import io
import subprocess
import tarfile
import tempfile
from pathlib import Path

COMMIT = "155eb78"
ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "outputs" / f"release-{COMMIT}"
"""Git ignores it. It is kept, as compiled kernels are cached by their source's path."""


class NoRelease(Exception):
    """Git or the commit is absent, as in a source archive or a shallow clone."""


def export_release() -> Path:
    """The folder from which the release can be imported."""
    if not FOLDER.exists():
        FOLDER.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=FOLDER.parent) as scratch:
            unpacked = Path(scratch, "release")
            with tarfile.open(fileobj=io.BytesIO(_archive())) as archive:
                archive.extraction_filter = getattr(tarfile, "data_filter", None)  # Python 3.11.4
                archive.extractall(unpacked)
            unpacked.rename(FOLDER)  # so that an interrupted export leaves nothing
    return FOLDER / "pipeline"


def _archive() -> bytes:
    command = ["git", "-C", ROOT, "archive", COMMIT, "pipeline", "conf"]
    try:
        return subprocess.run(command, capture_output=True, check=True).stdout
    except FileNotFoundError:
        raise NoRelease("git is not installed") from None
    except subprocess.CalledProcessError as error:
        said = error.stderr.decode(errors="replace").strip()
        raise NoRelease(f"git cannot export {COMMIT} ({said})") from None
