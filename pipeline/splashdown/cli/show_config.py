"""`--cfg job`, which prints a config in place of running it."""

from typing import Any

from splashdown.config.composition.arguments import ConfigParser
from splashdown.config.composition.tree import subscript
from splashdown.errors import InputError
from splashdown.text.messages import printable, suggest


def show_config(argv: list[str]) -> bool:
    """Print each job's config if the arguments ask for that, and say whether they did."""
    parser = ConfigParser()
    parser.add_argument("-c", "--cfg", choices=("job", "all"))
    parser.add_argument("--resolve", action="store_true")
    parser.add_argument("-p", "--package", default="_global_")
    if parser.parse_known_intermixed_args(argv)[0].cfg is None:
        return False

    from splashdown.config.composition.composer import Composer
    from splashdown.config.composition.sweep import label
    from splashdown.config.saving import to_yaml

    composer = Composer(options := parser.parse_intermixed_args(argv))
    for point in composer.points.values():
        lines = [f"--- # {label(point)}"] if label(point) else []
        config = composer.config(point, options.resolve)
        if options.package != "_global_":
            config = _select(config, options.package)
            lines += [f"# @package {options.package}"] if isinstance(config, dict) else []
        lines += to_yaml(config).removesuffix("\n").split("\n")
        print(*map(printable, lines), sep="\n", flush=True)
    composer.jobs()  # a bad config is shown, to find the fault in, and then refused
    return True


def _select(config: Any, package: str) -> Any:
    where = f"--package {package}"
    for part in package.lower().split("."):
        if isinstance(config, dict) and part not in config:
            raise InputError(f"{where}: there is no key {part}: {suggest(part, config)}")
        config = config[subscript(config, part, where)]
    return config
