"""`--cfg job`, which prints a config in place of running it, and Hydra's other flags."""

import argparse
from typing import Any

from splashdown.errors import InputError
from splashdown.text.messages import printable, suggest

_INSTEAD = {
    ("--info", "-i"): "--cfg job prints the config, and --help the groups and keys",
    ("--hydra-help",): "--help lists the flags, groups and keys",
    ("--shell-completion", "-sc"): "--help lists the groups and keys",
    ("--experimental-rerun",): "--config-path OUTPUT/.hydra repeats a run",
    ("--run", "-r"): "leave it out to run one job",
}


def show_config(argv: list[str]) -> bool:
    """Print each job's config if the arguments ask for that, and say whether they did."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    parser.add_argument("--cfg", "-c")
    for flag in ("-cd", "-cn", "-cp"):  # or each would be read as -c with a value
        parser.add_argument(flag, action="append", type=f"{flag}={{}}".format, dest="passed_on")
    parser.add_argument("--resolve", action="store_true")
    parser.add_argument("--package", "-p")
    for flags, instead in _INSTEAD.items():
        if given := {word.partition("=")[0] for word in argv}.intersection(flags):
            raise InputError(f"Hydra's {given.pop()} is not offered: {instead}")
    try:
        options, rest = parser.parse_known_args(argv)
    except argparse.ArgumentError as error:
        raise InputError(str(error).removeprefix("argument ")) from None
    if options.cfg is None:
        if options.resolve or options.package:
            raise InputError("--resolve and --package go with --cfg job")
        return False
    if options.cfg not in ("job", "all"):
        raise InputError(f"--cfg {options.cfg}: write --cfg job; Hydra's own settings are not used")

    from splashdown.config.composition.composer import Composer
    from splashdown.config.composition.sweep import label
    from splashdown.config.saving import to_yaml

    composer = Composer([*(options.passed_on or []), *rest])
    for point in composer.points.values():
        lines = [f"--- # {label(point)}"] if label(point) else []
        config = composer.config(point, options.resolve)
        if options.package not in (None, "_global_"):
            config = _select(config, options.package)
            lines += [f"# @package {options.package}"] * isinstance(config, dict)
        lines += to_yaml(config).removesuffix("\n").split("\n")
        print(*map(printable, lines), sep="\n", flush=True)
    composer.jobs()  # a bad config is shown, to find the fault in, and then refused
    return True


def _select(config: Any, package: str) -> Any:
    from splashdown.config.composition.tree import subscript

    where = f"--package {package}"
    for part in package.lower().split("."):
        if isinstance(config, dict) and part not in config:
            hint = f": {suggest(part, config)}" if config else ""
            raise InputError(f"{where}: there is no key {part}{hint}")
        config = config[subscript(config, part, where)]
    return config
