"""The `splashdown` command less its report, whose figures cost a third of a small campaign."""

import sys
from types import SimpleNamespace

from splashdown.cli.main import main

NO_REPORT = SimpleNamespace(write_report=lambda *arguments: "", preload=lambda: None)

if __name__ == "__main__":
    sys.modules["splashdown.report.api"] = NO_REPORT
    sys.exit(main())
