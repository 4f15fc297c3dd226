"""Refreshing the generated parts of the manual's comparison with the paper."""

import re
from pathlib import Path

from splashdown.errors import InputError
from splashdown.report.files import write

BLOCK = re.compile(r"(<!-- generated: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def refresh(project: Path, blocks: dict[str, str], footprint: bytes) -> None:
    """Fill each `<!-- generated: NAME -->` … `<!-- end -->` with the block of that name."""
    if not (page := project / "docs/paper.md").is_file():
        raise InputError(f"{page}: no such page")
    text = page.read_text("utf-8")
    if unknown := {name for _, name, _ in BLOCK.findall(text)} - set(blocks):
        raise InputError(f"{page}: no block is named {min(unknown)}; use {', '.join(blocks)}")
    write(page, BLOCK.sub(lambda found: f"{found[1]}{blocks[found[2]]}\n{found[3]}", text))
    write(project / "docs/img/footprint.png", footprint)
