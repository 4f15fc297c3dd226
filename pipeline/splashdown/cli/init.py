"""`splashdown init`: write a commented vehicle and mission to start from."""

import shlex
from importlib.resources import files
from pathlib import Path

from splashdown.cli.parser import Parser
from splashdown.errors import InputError
from splashdown.text.messages import printable

_STARTER = ("my_vehicle.yaml", "my_mission.yaml", "first_stage.csv")
_DESCRIPTION = f"""\
Write {", ".join(_STARTER)}: a commented vehicle and
mission to edit. No file is ever overwritten."""


def main(argv: list[str]) -> int:
    parser = Parser("init", _DESCRIPTION)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), help="default: this one")
    folder = parser.parse_args(argv).folder
    targets = [folder / name for name in _STARTER]
    try:
        for target in targets:
            if target.exists() or target.is_symlink():
                raise InputError(f"{target} exists already; name another folder")
        folder.mkdir(parents=True, exist_ok=True)
        for target in targets:
            target.write_bytes((files("splashdown.config") / "starter" / target.name).read_bytes())
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
    overrides = shlex.join([f"vehicle={targets[0]}", f"mission={targets[1]}"])
    print(f"Wrote {', '.join(map(printable, targets))}. Edit them, then:")
    for command in ("check", "nominal", "run"):
        print(f"  splashdown {command} {printable(overrides)}")
    return 0
