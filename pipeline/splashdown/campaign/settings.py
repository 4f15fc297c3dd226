"""The `cluster` config group: where flights are computed, which never changes a result."""

# ruff: noqa: RUF009  (`key` returns a dataclass field)

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import model_validator

from splashdown.errors import InputError
from splashdown.model.keys import ANY_CASE, Number, Text, Variants, Whole, key, matching

MAX_WORKERS = 10_000
TLS_KEYS = ("tls_ca_file", "tls_cert_file", "tls_key_file")
_SLURM, _REMOTE = ("slurm",), ("slurm", "external")

# A name or an option becomes part of one line of a job script.
NAME = r"[\w.,:@+/-]+"
Name = Annotated[Text, matching(NAME, "a name without spaces")]
Option = Annotated[Text, matching(r"-[^\r\n]+", "one sbatch option, such as --qos=long")]


@dataclass
class ClusterConfig(Variants):
    name: Annotated[Literal["local", "slurm", "external"], ANY_CASE] = key("its kind", "local")
    workers: Whole | None = key(
        "null is every usable core, or one SLURM job", None, gt=0, le=MAX_WORKERS
    )
    wait_s: Number = key("give up after this long without a worker that can work", 120.0, gt=0)

    partition: Name | None = key("null is the site's", None, only=_SLURM)
    account: Name | None = key("null is the site's", None, only=_SLURM)
    cores: Whole = key(
        "of a job, by default 8", 1, gt=0, le=MAX_WORKERS, only=_SLURM, instead="cluster.workers"
    )
    memory_gb: Number | None = key("of a job; null is 1 a core", None, gt=0, only=_SLURM)
    wall_time_min: Whole = key("of a job", 60, gt=0, only=_SLURM)
    interface: Name | None = key("the network interface of every node", None, only=_SLURM)
    setup: list[Text] = key("shell lines run before the workers start", list, only=_SLURM)
    directives: list[Option] = key("further sbatch options", list, only=_SLURM)

    address: Text | None = key("tls://HOST:PORT or tcp://HOST:PORT", None, only=("external",))

    tls_ca_file: Text | None = key("the authority's certificate", None, only=_REMOTE)
    tls_cert_file: Text | None = key("our certificate", None, only=_REMOTE)
    tls_key_file: Text | None = key("its key", None, only=_REMOTE)

    @model_validator(mode="after")
    def _check_connection(self) -> Self:
        unset = [name for name in TLS_KEYS if getattr(self, name) is None]
        if 0 < len(unset) < len(TLS_KEYS):
            raise InputError(f"cluster.{unset[0]} is not set; TLS needs {', '.join(TLS_KEYS)}")
        if self.name != "external":
            return self
        match = re.fullmatch(r"(?:(tcp|tls)://)?[^\s/]+:(\d{1,5})", self.address or "")
        if not match or int(match[2]) > 65535:
            given = "not set" if self.address is None else repr(self.address)
            raise InputError(f"cluster.address is {given}; give one such as tls://HOST:8786")
        if (match[1] == "tls") == bool(unset):
            raise InputError(
                "cluster.address must start with tls:// if cluster.tls_* is set, and only then"
            )
        return self

    def tls_files(self) -> list[str]:
        """Absolute paths of the authority, certificate and key, or nothing if none is given.

        Validation does not look for them, since a result is read where they do not exist.
        """
        if self.tls_ca_file is None:
            return []
        paths = [Path(getattr(self, name)).expanduser().absolute() for name in TLS_KEYS]
        for name, path in zip(TLS_KEYS, paths, strict=True):
            if not (path.is_file() and os.access(path, os.R_OK)):
                raise InputError(f"cluster.{name}: cannot read {path}")
        return [str(path) for path in paths]
