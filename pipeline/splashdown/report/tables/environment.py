"""The Earth, the air and the wind that each job was flown in."""

from collections.abc import Sequence

import numpy as np

from splashdown.geography.surface import Surface
from splashdown.report.measures.earth import WGS84, earth_of
from splashdown.report.reading.settings import Settings, spelled
from splashdown.report.reading.sources import Result
from splashdown.report.tables.table import Table

MSIS_MODELS = {"msis": "NRLMSIS 2.1", "msise00": "NRLMSISE-00"}


def environment(results: Sequence[Result]) -> str | Table:
    """One line if the jobs share their environment, and otherwise a row for each."""
    columns = ["Earth", "Air", "Wind"]
    found = [(_earth(result), _air(result.settings), _wind(result)) for result in results]
    if len(set(found)) == 1:
        return " ".join(f"{name}: {text}." for name, text in zip(columns, found[0], strict=True))
    rows = [[result.label, *cells] for result, cells in zip(results, found, strict=True)]
    return Table("Environment", ["Job", *columns], rows)


def _earth(result: Result) -> str:
    earth = earth_of(result)
    size = "with J2" if earth is WGS84 else f"of {Surface.of(result.nominal).dimensions}"
    return f"{earth.name} {size}"


def _air(job: Settings) -> str:
    def setting(key: str) -> str:
        return spelled(job.get(f"atmosphere.{key}"), 200)

    model = setting("model")
    if model in MSIS_MODELS:
        indices = f"F10.7 {setting('f107')} and Ap {setting('ap')}"
        return f"{MSIS_MODELS[model]} for {setting('date')}, with {indices}"
    return {
        "us1976": "U.S. Standard Atmosphere 1976",
        "exponential": f"exponential, with a scale height of {setting('scale_height_km')} km",
        "table": setting("table"),
    }.get(model, model)


def _wind(result: Result) -> str:
    file = result.settings.get("wind")
    scattered = result.campaign_file and np.any(result.settings["noise.air_wind_sigma_m_s"])
    words = [spelled(file, 200) if file else "still air"]
    words += [
        f"{spelled(own, 200)} for {key.removeprefix('winds.')}"
        for key, own in result.settings.items()
        if own and key.startswith("winds.")
    ]
    return ", ".join(words + ["plus scatter"] * bool(scattered))
