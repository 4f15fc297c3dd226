"""A config as YAML: to print, and to keep beside a job's results so that it can be repeated."""

from pathlib import Path
from typing import Any

import yaml

from splashdown.config.reading.inputs import escape, is_kept, map_paths, map_values
from splashdown.model.run import Job
from splashdown.store.files import replacing, writing
from splashdown.store.upgrade import CONFIG_VERSION

FOLDER = ".hydra"
"""Where Hydra's users look for it."""
_HEADER = (
    f"# Version {CONFIG_VERSION}. To repeat this job: "
    "splashdown {} --config-path THIS_FOLDER output=NEW_FOLDER\n"
)
_SCALARS = {f"tag:yaml.org,2002:{kind}" for kind in ("int", "float", "bool")}


class _Dumper(yaml.SafeDumper):
    def represent_text(self, text: str) -> yaml.Node:
        """A file's numbers are text until they are validated, and are shown as it wrote them."""
        tag = self.resolve(yaml.ScalarNode, text, (True, False))
        return self.represent_scalar(tag, text) if tag in _SCALARS else self.represent_str(text)

    def represent_items(self, items: list[Any]) -> yaml.Node:
        is_flat = not any(isinstance(item, dict | list) for item in items)
        return self.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=is_flat)


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_representer(list, _Dumper.represent_items)


def to_yaml(tree: Any) -> str:
    text = yaml.dump(tree, Dumper=_Dumper, sort_keys=False, allow_unicode=True)
    return text.removesuffix("...\n")


def save_config(job: Job, command: str) -> None:
    """The resolved config, with a copy of each table that it names, and the overrides."""
    folder = job.output / FOLDER

    def keep(key: str, name: str) -> str:
        if not is_kept(key):
            return name
        _write(folder / "inputs" / name, job.inputs[name])
        return f"inputs/{name}"

    config = map_paths(job.config, keep)
    config = map_values(config, lambda _, value: escape(value) if type(value) is str else value)
    _write(folder / "config.yaml", _HEADER.format(command) + to_yaml(config))
    _write(folder / "overrides.yaml", yaml.safe_dump(list(job.overrides), allow_unicode=True))


def _write(path: Path, text: str) -> None:
    content = text.encode("utf-8")
    with writing(path):
        if path.is_file() and path.read_bytes() == content:
            return
        path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as temporary:
        temporary.write_bytes(content)
