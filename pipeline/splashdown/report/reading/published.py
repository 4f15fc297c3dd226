"""The areas that a report has announced, as it wrote them."""

import json
import math
from pathlib import Path

import numpy as np

from splashdown.errors import InputError
from splashdown.report.reading.sources import Result
from splashdown.safety.hazard import HazardArea
from splashdown.safety.merging import Announced
from splashdown.text.reading import read_text

PUBLISHED_FILE = "announced.geojson"


def read_published(path: Path, result: Result) -> tuple[dict[str, list[Announced]], float]:
    """This job's areas, for ships and for aircraft; and their buffer in nautical miles."""
    found, digest, buffer = dict[str, list[Announced]](), result.digest, 0.0
    try:
        for values in (each["properties"] for each in json.loads(read_text(path))["features"]):
            if values["campaign"] == digest:
                bodies, buffer = tuple(values["bodies"]), float(values["buffer_nm"])
                corners = np.array(values["corners"], float).reshape(-1, 2)
                area = HazardArea(
                    bodies[0], float(values["containment"]), corners, math.nan, math.nan
                )
                found.setdefault(values["kind"], []).append(Announced(bodies, area))
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{path} is damaged, or is not as splashdown report wrote it") from None
    if not found:
        raise InputError(f"{path} has the areas of other flights than those in {result.folder}")
    return found, buffer
