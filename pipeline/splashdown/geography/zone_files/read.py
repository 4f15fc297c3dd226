"""From a file's text to the zones of one vehicle."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from splashdown.errors import InputError
from splashdown.geography.zone_files.binary import binary_as_text, is_binary
from splashdown.geography.zone_files.geojson import geojson_zones
from splashdown.geography.zone_files.kml import kml_zones
from splashdown.geography.zone_files.notices.sections import notice_zones
from splashdown.geography.zone_files.rings import BadZone
from splashdown.geography.zones import Zone
from splashdown.text.messages import body_named, warn_once
from splashdown.text.reading import MAX_FILE_BYTES, decode, read_bytes

LARGEST_FOR_A_REPORT = 200_000_000
"""Bytes. A report's zones are not stored with the results, so they may hold whole coastlines."""


def read_zones(path: Path) -> tuple[Zone, ...]:
    return zones_in(str(path), zone_text(path, LARGEST_FOR_A_REPORT))


def zone_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    """A zone file as text that `zones_in` reads, and that results can store.

    A KMZ gives its KML, and a shapefile or a GeoPackage gives GeoJSON. The suffix is ignored.
    """
    data = read_bytes(path, limit)
    if not is_binary(data):
        return decode(data, path)
    text = binary_as_text(path, data, limit)
    if len(text) > limit:  # a stored copy must be readable again
        raise InputError(f"{path}: as text, it is larger than the limit of {limit // 10**6} MB")
    return text


def zones_in(file: str, text: str) -> tuple[Zone, ...]:
    """Warns of each thing that was assumed or passed over, at the first zone that it concerns."""
    zones, first = parse_zones(file, text), dict[str, Zone]()
    for zone in zones:
        for note in zone.notes:
            first.setdefault(note, zone)
    for note, zone in first.items():
        warn_once(f"{file}, {zone.place}: {note}")
    return zones


@lru_cache(maxsize=4)
def parse_zones(file: str, text: str) -> tuple[Zone, ...]:
    """The text tells the format, unless it is so broken that only the suffix does."""
    suffix, start = Path(file).suffix.lower(), text.lstrip()[:1]
    if start == "<" or (suffix in (".kml", ".kmz") and start != "{"):
        parse = kml_zones
    elif start == "{" or suffix in (".json", ".geojson", ".geojsonl", ".geojsons"):
        parse = geojson_zones
    else:
        parse = notice_zones
    try:
        return tuple(replace(zone, file=file) for zone in parse(text))
    except BadZone as error:
        raise InputError(f"{file}, {error}") from None
    except RecursionError:
        raise InputError(f"{file}: is nested too deeply") from None


def for_vehicle(
    zones: Sequence[Zone], bodies: Sequence[str], guided: str | None
) -> tuple[Zone, ...]:
    """The zones, with bodies spelt as in the vehicle. An allowed one with none is `guided`'s."""

    def body_of(zone: Zone) -> str | None:
        if zone.body is None and zone.allowed and guided is None:
            raise InputError(f"{zone.file}, {zone.place}: name its body: {', '.join(bodies)}")
        if zone.body is None:
            return guided if zone.allowed else None
        if (name := body_named(zone.body, bodies)) is None:
            raise InputError(
                f"{zone.file}, {zone.place}: the vehicle drops no body named {zone.body!r}; "
                f"it drops {', '.join(bodies)}"
            )
        return name

    return tuple(replace(zone, body=body_of(zone)) for zone in zones)
