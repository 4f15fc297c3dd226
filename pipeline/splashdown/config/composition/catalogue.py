"""The config groups, and which file an option's name stands for."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from splashdown.config.reading.inputs import locate
from splashdown.errors import InputError
from splashdown.text import suggest

GROUPS = (
    "vehicle",
    "mission",
    "noise",
    "algorithm",
    "solver",
    "cluster",
    "earth",
    "atmosphere",
    "experiment",
)
YAML_SUFFIXES = (".yaml", ".yml")

_PACKAGE = Path(__file__).resolve().parents[2]
SHIPPED = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parents[1] / "conf"
"""A wheel carries conf/ inside the package; a checkout has it at the top."""

_MISNAMED = {
    SHIPPED / "earth" / "wgs84.yaml": "earth=wgs84 is a sphere, the same as earth=sphere. "
    "For WGS 84 itself, write earth=ellipsoid",
}

_log = logging.getLogger(__name__)


def yaml_files(folder: Path) -> list[Path]:
    try:
        return sorted(p for p in folder.iterdir() if p.suffix.lower() in YAML_SUFFIXES)
    except OSError:
        return []


def named_file(folder: Path, name: str) -> Path | None:
    """The YAML file of this name in `folder`, in any letter case if none has it exactly."""
    stem = folder / name
    found = [p for p in yaml_files(stem.parent) if p.stem.lower() == stem.name.lower()]
    found = [p for p in found if p.stem == stem.name] or found
    if len(found) > 1:
        raise InputError(f"{name} may be {found[0]} or {found[1]}; remove or rename one")
    return found[0] if found else None


def is_path(option: str) -> bool:
    return option.lower().endswith(YAML_SUFFIXES)


@dataclass
class Catalogue:
    """The user's config folders, which come before the shipped one."""

    folders: tuple[Path, ...] = ()
    _warned: set[str] = field(default_factory=set)

    def options(self, group: str) -> list[str]:
        roots = (*self.folders, SHIPPED)
        return sorted({path.stem for root in roots for path in yaml_files(root / group)})

    def find(self, group: str, option: str, beside: Path, used: Iterable[Path] = ()) -> Path:
        """The file of `group=option`, as written in the folder `beside`.

        Files in `used` are passed over, so that one can build on the shipped file of its name.
        """
        if is_path(option):
            return self._by_path(group, option, beside)
        filed = _named(option, [root / group for root in (*self.folders, SHIPPED)], used)
        misfiled = [root / f"{group}s" for root in self.folders]
        loose = _named(option, [beside, beside / group, *self.folders, *misfiled], used)
        if not filed and not loose:
            if locate(option, beside).is_file():
                return locate(option, beside)
            hint = suggest(option, self.options(group))
            raise InputError(f"no {group} is named {option!r}: {hint} (or give a .yaml file)")
        chosen = (filed or loose)[0]
        for path in loose:
            if path != chosen and SHIPPED not in path.parents:
                self._warn(f"{group}={option} is {chosen}. For your file, write {group}={path}")
        if chosen in _MISNAMED:
            self._warn(_MISNAMED[chosen])
        return chosen

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            _log.warning(message)

    def _by_path(self, group: str, option: str, beside: Path) -> Path:
        for folder in (beside, *(root / group for root in self.folders), *self.folders):
            if locate(option, folder).exists():
                return locate(option, folder)
        raise InputError(f"{group}={option}: there is no file {locate(option, beside)}")


def _named(name: str, folders: list[Path], used: Iterable[Path]) -> list[Path]:
    found = (named_file(folder, name) for folder in folders)
    return [path for path in found if path and path not in used]
