"""The paper's tables and figures are built from the same made-up results as the report is."""

from tests.report.conftest import make_result

__all__ = ["make_result"]
