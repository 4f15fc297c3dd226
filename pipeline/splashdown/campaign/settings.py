"""The `cluster` config group: where flights are computed, which never changes a result."""

# ruff: noqa: RUF009  (`_key` returns a dataclass field)

import math
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from splashdown.errors import InputError

MAX_WORKERS = 10_000
KINDS = ("local", "slurm", "external")
TLS_KEYS = ("tls_ca_file", "tls_cert_file", "tls_key_file")
_SLURM_KEYS = (
    "partition",
    "account",
    "cores",
    "memory_gb",
    "wall_time_min",
    "interface",
    "setup",
    "directives",
)


def _key(help: str, default: Any = None) -> Any:
    if default is list:
        return field(default_factory=list, metadata={"help": help})
    return field(default=default, metadata={"help": help})


@dataclass
class ClusterConfig:
    name: str = _key("which kind of cluster", "local")
    workers: int | None = _key("null is every usable core, or one SLURM job")
    wait_s: float = _key("give up after this long without a worker that can work", 120.0)

    partition: str | None = _key("slurm: null is the site's")
    account: str | None = _key("slurm: null is the site's")
    cores: int = _key("slurm: of a job, by default 8", 1)
    memory_gb: float | None = _key("slurm: of a job; null is 1 a core")
    wall_time_min: int = _key("slurm: of a job", 60)
    interface: str | None = _key("slurm: the network interface of every node")
    setup: list[str] = _key("slurm: shell lines run before the workers start", list)
    directives: list[str] = _key("slurm: further sbatch options", list)

    address: str | None = _key("external: tls://HOST:PORT or tcp://HOST:PORT")

    tls_ca_file: str | None = _key("TLS: the authority's certificate")
    tls_cert_file: str | None = _key("TLS: our certificate")
    tls_key_file: str | None = _key("TLS: its key")

    def validate(self) -> None:
        if self.name not in KINDS:
            raise InputError(f"cluster.name is {self.name!r}; it must be one of {', '.join(KINDS)}")
        for key in ("workers", "wait_s", "cores", "memory_gb", "wall_time_min"):
            value = getattr(self, key)
            if value is not None and not 0 < value < math.inf:
                raise InputError(f"cluster.{key} is {value}; it must be a positive number")
        for key in ("workers", "cores"):
            if (getattr(self, key) or 0) > MAX_WORKERS:
                raise InputError(f"cluster.{key} is above the limit of {MAX_WORKERS:,}")
        self._validate_slurm()
        self._validate_tls()
        self._validate_address()

    def _validate_slurm(self) -> None:
        unset = ClusterConfig()
        for key in _SLURM_KEYS:
            if self.name != "slurm" and getattr(self, key) != getattr(unset, key):
                hint = "; cluster.workers sets the cores to use" if key == "cores" else ""
                raise InputError(f"cluster.{key} is for cluster=slurm only{hint}")
        # Each of these becomes part of one line of a job script.
        for key in ("partition", "account", "interface"):
            value = getattr(self, key)
            if value is not None and not re.fullmatch(r"[\w.,:@+/-]+", value):
                raise InputError(f"cluster.{key} is {value!r}; it must be a name without spaces")
        for directive in self.directives:
            if not re.fullmatch(r"-[^\r\n]+", str(directive)):
                raise InputError(
                    f"cluster.directives holds {directive!r}; each entry must be one sbatch "
                    "option, such as --qos=long"
                )

    def _validate_tls(self) -> None:
        if all(getattr(self, key) is None for key in TLS_KEYS):
            return
        if self.name == "local":
            raise InputError("cluster.tls_* is for cluster=slurm and cluster=external only")
        for key in TLS_KEYS:
            if getattr(self, key) is None:
                raise InputError(f"cluster.{key} is not set; TLS needs {', '.join(TLS_KEYS)}")

    def _validate_address(self) -> None:
        if self.name != "external":
            if self.address is not None:
                raise InputError("cluster.address is for cluster=external only")
            return
        match = re.fullmatch(r"(?:(tcp|tls)://)?[^\s/]+:(\d{1,5})", self.address or "")
        if not match or int(match[2]) > 65535:
            given = "not set" if self.address is None else repr(self.address)
            raise InputError(f"cluster.address is {given}; give one such as tls://HOST:8786")
        if (match[1] == "tls") != (self.tls_ca_file is not None):
            raise InputError(
                "cluster.address must start with tls:// if cluster.tls_* is set, and only then"
            )

    def tls_files(self) -> list[str]:
        """Absolute paths of the authority, certificate and key, or nothing if none is given.

        `validate` does not look for them, since a result is read where they do not exist.
        """
        if self.tls_ca_file is None:
            return []
        paths = [Path(getattr(self, key)).expanduser().absolute() for key in TLS_KEYS]
        for key, path in zip(TLS_KEYS, paths, strict=True):
            if not (path.is_file() and os.access(path, os.R_OK)):
                raise InputError(f"cluster.{key}: cannot read {path}")
        return [str(path) for path in paths]
