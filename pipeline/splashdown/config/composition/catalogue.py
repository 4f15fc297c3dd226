"""The config groups, and which file an option's name stands for.

Hydra's own search takes no path and no `.yml`, and hides a user's file behind a shipped one.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from splashdown.config.reading.inputs import PATH_KEYS, locate
from splashdown.config.reading.yaml_file import YamlFile, read_yaml
from splashdown.errors import InputError
from splashdown.store.upgrade import saved_version, upgrade_config
from splashdown.text.messages import suggest, warn_once
from splashdown.text.reading import read_text

SECTIONS = ("vehicle", "mission", "noise", "algorithm", "solver", "cluster", "earth", "atmosphere")
GROUPS = (*SECTIONS, "trajectory", "experiment")

_PACKAGE = Path(__file__).resolve().parents[2]
SHIPPED = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parents[1] / "conf"
"""A wheel carries conf/ inside the package; a checkout has it at the top."""
PRIMARY = SHIPPED / "config.yaml"

Chain = tuple[Path, ...]
"""Files, each named in the defaults list of the one before."""


class Catalogue:
    """The user's folders, which come before the shipped one: --config-path, then --config-dir."""

    def __init__(self, dirs: Sequence[Path] = (), path: Path | None = None) -> None:
        self.path, self.folders = path, [path, *dirs] if path else dirs
        self.read = cache(_read)  # once for a whole sweep
        # Each DIR/config.yaml goes after the groups and before the last entry, the experiment.
        self.refinements = _named("config", [folder for folder in dirs[::-1] if folder != path])
        self.read(PRIMARY).defaults[-1:-1] = map(str, self.refinements)

    def options(self, group: str) -> list[str]:
        roots = (*self.folders, SHIPPED)
        return sorted({path.stem for root in roots for path in _yaml_files(root / group)})

    def is_group(self, key: str) -> bool:
        """Whether it is a shipped group, or a folder of YAML files in one of the user's folders."""
        return key in GROUPS or (key not in PATH_KEYS and bool(self.options(key)))

    def primary(self, name: str | None) -> Path:
        if not self.path:
            return self.find("", name) if name else PRIMARY
        if not (found := _named(name or "config", [self.path])):
            raise InputError(f"--config-path: there is no file {name or 'config'} in {self.path}")
        return found[0]

    def find(self, group: str, option: str, chain: Chain = (), sibling: bool = False) -> Path:
        """The file of `group=option`, as named by the last file of `chain` or the command line.

        A `sibling` is sought beside that file first. The chain itself is passed over, so that a
        file can build on the shipped one of its name.
        """
        is_users = bool(chain) and SHIPPED not in chain[-1].parents
        beside, key = chain[-1].parent if is_users else Path.cwd(), group or "--config-name"
        source, homes = f"{chain[-1]}: " if chain else "", [root / group for root in self.folders]
        if is_path(option):
            if found := _named(option, [beside, *homes, *self.folders]):
                return found[0]
            raise InputError(f"{source}{key}={option}: there is no file {locate(option, beside)}")
        used, first = (*chain, *self.refinements), [beside] if sibling and is_users else []
        misfiled = [beside, beside / group, *self.folders, *(Path(f"{home}s") for home in homes)]
        loose = _named(option, misfiled, used)
        found = _named(option, [*first, *homes, SHIPPED / group], used) or loose
        if not found and not locate(option, beside).is_file():
            hint = f"{suggest(option, self.options(group))} (or give a .yaml file)"
            raise InputError(f"{source}no {group or 'config'} is named {option!r}: {hint}")
        for path in loose:
            if path != found[0] and SHIPPED not in path.parents:
                warn_once(f"{key}={option} is {found[0]}. For your file, write {key}={path}")
        return found[0] if found else locate(option, beside)


def _read(path: Path) -> YamlFile:
    """A job's saved config is upgraded, to keep the meaning that it had when it was saved."""
    file = read_yaml(path)
    if (version := saved_version(file.text)) is None:
        return file
    try:
        return file._replace(body=upgrade_config(file.body, version, lambda n: read_text(Path(n))))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (LookupError, TypeError, AttributeError):
        raise InputError(
            f"{path} is no longer a whole saved config; delete its first line to use it as your own"
        ) from None


def is_path(option: str) -> bool:
    return option.lower().endswith((".yaml", ".yml"))


def _yaml_files(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if is_path(path.name))
    except OSError:
        return []


def _named(name: str, folders: list[Path], used: Chain = ()) -> list[Path]:
    """Each folder's YAML file of this name, in any letter case if none has it exactly."""
    if is_path(name):
        return [path for folder in folders if (path := locate(name, folder)).exists()]
    paths = []
    for stem in (folder / name for folder in folders):
        found = [p for p in _yaml_files(stem.parent) if p.stem.lower() == stem.name.lower()]
        found = [p for p in found if p.stem == stem.name] or found
        if len(found) > 1:
            raise InputError(f"{name} may be {found[0]} or {found[1]}; remove or rename one")
        paths += found
    return [path for path in paths if path not in used]
