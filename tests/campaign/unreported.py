"""The `splashdown` command less its report, whose figures cost a third of a small campaign."""

import sys
from types import SimpleNamespace

from splashdown.cli.main import main

if __name__ == "__main__":
    sys.modules["splashdown.report.api"] = SimpleNamespace(
        write_report=lambda *arguments: "", preload=lambda: None
    )
    sys.exit(main())
