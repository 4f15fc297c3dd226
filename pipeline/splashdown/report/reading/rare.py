"""A campaign's rare flights, if the rare.nc beside it is its own."""

from pathlib import Path

import numpy as np

from splashdown.errors import InputError
from splashdown.report.reading.bodies import impacts_in
from splashdown.report.reading.sources import Result
from splashdown.safety.stored import Search
from splashdown.safety.tails import RareFlights
from splashdown.store.results import (
    CAMPAIGN_FILE,
    RARE_FILE,
    reading,
)


def rare_file(result: Result) -> Path | None:
    path, campaign = result.folder / RARE_FILE, result.campaign_file
    return path if campaign and campaign.name == CAMPAIGN_FILE and path.exists() else None


def read_rare(result: Result) -> RareFlights | None:
    """None if there is no rare.nc, or it was flown for other flights than the campaign's."""
    if (path := rare_file(result)) is None:
        return None
    digest = result.digest
    with reading(path) as rare:
        if rare.attrs["kind"] != "rare":
            raise InputError(f"{path} holds a {rare.attrs['kind']}; move it away")
        if rare.attrs["campaign_digest"] != digest:
            return None
        draws = (rare[name] for name in rare.data_vars if str(name).startswith("draw_"))
        return RareFlights(
            rare.status.values.astype(np.int64),
            {draw.attrs["long_name"]: draw.values for draw in draws},
            impacts_in(rare),
            impacts_in(rare, aloft=True),
            Search.read(rare),
            float(rare.attrs["containment"]),
            int(rare.attrs["most_flights"]),
        )
