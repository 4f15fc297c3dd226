"""Keeping a campaign to one law: the same source on the driver, on each worker and on resuming."""

import hashlib
import marshal
import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from splashdown.errors import InputError, SplashdownError
from splashdown.gnc.law import load_law, source_files
from splashdown.model.run import Job


@dataclass(frozen=True)
class DriversLaw:
    """What a worker needs to find the driver's law, and to check that its copy is the same."""

    name: str
    folder: Path
    digest: str

    @classmethod
    def of(cls, job: Job) -> "DriversLaw | None":
        name, digest = job.law, job.law_digest
        return cls(name, Path.cwd(), digest) if name and digest else None


def is_interactive(job: Job) -> bool:
    """Whether the job's law is defined in the running script or notebook, which no worker has."""
    return (job.law or "").startswith("__main__:")


def with_law(job: Job) -> Job:
    """Import the job's law, if it has one, and note its digest. Raises InputError."""
    if (name := job.law) is None:
        return job
    law = load_law(name)
    digest = _digest(name, law)
    if _imported_digest(name, law) != digest:
        raise InputError(f"algorithm.law={name}: its source has changed since it was imported")
    return replace(job, law_digest=digest)


def check_copy(wanted: DriversLaw) -> bool:
    """Called on a worker. Raises unless it can import the same law as the driver."""
    try:
        law = load_law(wanted.name, wanted.folder)
    except InputError as error:
        raise SplashdownError(
            f"{error}. Workers need the law installed, on their PYTHONPATH, or in {wanted.folder}"
        ) from None
    if _imported_digest(wanted.name, law) != wanted.digest:
        files = ", ".join(map(str, source_files(wanted.name, law)))
        raise SplashdownError(
            f"algorithm.law={wanted.name}: the copy that it imported ({files}) differs from the "
            "driver's. Give the workers the same source, and start them again"
        )
    return True


@cache
def _imported_digest(name: str, law: type) -> str:
    """The digest when this process first met the law, since Python imports a module only once."""
    return _digest(name, law)


def _digest(name: str, law: type) -> str:
    digest = hashlib.sha256()
    for path in source_files(name, law):
        try:
            digest.update(path.read_bytes())
        except OSError as error:
            raise InputError(
                f"algorithm.law={name}: cannot read {path}: {error.strerror}"
            ) from None
    for base in law.__mro__:
        if base.__module__ == "__main__" and not hasattr(sys.modules["__main__"], "__file__"):
            for member in vars(base).values():  # a notebook's class has no file
                plain = member if isinstance(member, int | float | str) else None
                digest.update(marshal.dumps(getattr(member, "__code__", plain), 2))
    return digest.hexdigest()
