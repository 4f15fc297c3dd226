"""What a user can see of splashdown, as plain data.

make.py notes it for the release, and the tests look again with the same functions. Only the public
interface is used, so no move inside the package can call for a change here.
"""

import hashlib
import inspect
import io
import json
import math
import re
import sys
from contextlib import redirect_stdout
from dataclasses import asdict, fields, is_dataclass
from importlib.metadata import entry_points
from pathlib import Path
from unittest.mock import patch

import numpy as np

FOLDER = Path(__file__).parent / "v1"
SPLASHDOWN = str(Path(sys.executable).with_name("splashdown"))


def pinned(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def command(*arguments):
    """The status and output of the `splashdown` command, run in this process to start at once."""
    (script,) = entry_points(group="console_scripts", name="splashdown")
    output = io.StringIO()
    with patch("sys.argv", ["splashdown", *map(str, arguments)]), redirect_stdout(output):
        try:
            status = script.load()()
        except SystemExit as stop:
            status = stop.code
    return status, output.getvalue()


def parameters(function):
    """Each as "name" or "name=default", under the way in which it may be given."""
    kinds = {}
    for name, spec in inspect.signature(function).parameters.items():
        text = name if spec.default is spec.empty else f"{name}={_show(spec.default)}"
        kinds.setdefault(spec.kind.name.lower(), []).append(text)
    return kinds


def _show(default):
    """A record among the defaults may gain fields; the pinned scenarios hold its values."""
    return type(default).__name__ if is_dataclass(default) else repr(default)


def members(kind):
    """A class's own public methods and properties."""
    own = (name for name in vars(kind) if not name.startswith("_"))
    return sorted(set(own) - {spec.name for spec in fields(kind)})


def flags(help_text):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", help_text)))


def config_keys(help_text):
    """Each key that `--help` lists, with the default that it shows, or None."""
    text = re.sub(r"(\S+)(\.segments=\d+) (\.order=)", r"\1\2\n  \1\3", help_text)
    listed = re.findall(r"^ +([a-z_]+\.[\w.]+)(?:=(\S+))?(?:\s|$)", text, re.MULTILINE)
    return {key: default or None for key, default in listed}


def group_options(help_text):
    block = help_text.partition("\ngroups")[2].partition("\n\n")[0]
    rows = [re.findall(r"(?<![(\w])\w+", line) for line in block.splitlines()[1:]]
    return {group: sorted(options) for group, *options in rows}


def jobs(experiment, output):
    """The numbered list that a job array works from, and the jobs' folders."""
    listing = command("run", "--prepare", f"experiment={experiment}", f"output={output}")[1]
    folders = sorted(path.name for path in output.iterdir() if path.is_dir())
    return {"listing": listing.splitlines(), "folders": folders}


def plain(scenario):
    return json.loads(json.dumps(asdict(scenario)))


def leaves(tree, prefix=""):
    """Nested data by dotted keys. A list also gives its length, so that it cannot grow unseen."""
    if isinstance(tree, list):
        tree = {"length": len(tree), **dict(enumerate(tree))}
    if not isinstance(tree, dict):
        return {prefix.removesuffix("."): tree}
    return {
        k: v for name, item in tree.items() for k, v in leaves(item, f"{prefix}{name}.").items()
    }


def answers(record):
    """Of a Nominal or a Flight."""
    return {
        "payload_kg": record.payload_mass,
        "latitude_deg": math.degrees(record.splashdown_latitude),
        "longitude_deg": math.degrees(record.splashdown_longitude),
    }


def fingerprints(campaign, runs):
    """A hash of each variable's bits in these flights, without the padding of shorter series."""
    hashes = {}
    for name, variable in campaign.sel(run=runs).data_vars.items():
        digest = hashlib.sha256()
        for row in variable.values:
            if variable.dtype.kind == "f":
                digest.update(np.extract(~np.isnan(row), row).astype("<f8").tobytes())
            elif variable.dtype.kind == "i":
                digest.update(np.extract(row != -1, row).astype("<i8").tobytes())
            else:
                digest.update(str(row).encode())
            digest.update(b"|")
        hashes[name] = digest.hexdigest()[:16]
    return hashes
