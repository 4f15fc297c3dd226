"""NRLMSIS, sampled once into a table that results keep among their inputs.

The table has a row for each altitude: the mean over the globe of ln ρ and of ln p, and what each
spherical harmonic adds to those. All that is flown comes from its text, so a replay needs no model.
"""

import io
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from splashdown.config.keys.schema import AtmosphereConfig
from splashdown.config.keys.validate import BadKey
from splashdown.errors import InputError
from splashdown.model.ascent import Atmosphere
from splashdown.model.run import SAMPLED_AIR
from splashdown.store.tables.dates import EXAMPLE, parse_date
from splashdown.store.tables.table import table_text

if TYPE_CHECKING:
    from splashdown.model.arrays import Array

VERSIONS = {"msis": "2.1", "msise00": "00"}
F107, AP = 150.0, 4.0
"""A moderate Sun and a quiet field: what the model's authors give where the indices are unknown."""

_TOP = 1000e3
_LATITUDES, _LONGITUDES = 16, 16
_BOLTZMANN = 1.380649e-23


def completed(air: AtmosphereConfig) -> AtmosphereConfig:
    """The air's keys as results store them: the date in one form, and every default filled in."""
    if air.model not in VERSIONS:
        return air
    if air.date is None:
        raise BadKey(
            "atmosphere.date",
            f"is missing: {air.model} needs the lift-off in UTC, as {EXAMPLE}, since the season "
            "moves a splash-down by tens of kilometres",
        )
    try:
        date = parse_date(air.date)
    except ValueError as error:
        raise BadKey("atmosphere.date", str(error)) from None
    return replace(
        air,
        date=date.isoformat(timespec="seconds" if date.second else "minutes"),
        f107=F107 if air.f107 is None else air.f107,
        ap=AP if air.ap is None else air.ap,
    )


def with_samples(air: AtmosphereConfig, inputs: dict[str, str]) -> dict[str, str]:
    """The inputs, with a sample of the model added, unless a stored result brought its own."""
    if air.model not in VERSIONS or SAMPLED_AIR in inputs:
        return inputs
    return inputs | {SAMPLED_AIR: _sample(air.model, air.date, air.f107, air.ap)}


@lru_cache(maxsize=64)
def _sample(model: str, date: str, f107: float, ap: float) -> str:
    import numpy as np

    from splashdown.physics.variation import TERMS, cell_edges, terms_at

    try:
        import pymsis
    except ImportError as error:
        raise BadKey(
            "atmosphere.model",
            f"{model} needs the extra splashdown[msis] ({error}). That holds NRLMSIS 2, whose "
            "licence is for academic use. To accept it, run pip install '.[msis]' in the clone",
        ) from None

    heights = cell_edges(_TOP).round()
    sines, weights = np.polynomial.legendre.leggauss(_LATITUDES)
    latitudes, longitudes = np.arcsin(sines), np.linspace(0, 2 * np.pi, _LONGITUDES, endpoint=False)
    # Given all three indices, pymsis does not try to download them.
    states = pymsis.calculate(
        np.datetime64(date),
        np.degrees(longitudes),
        np.degrees(latitudes),
        heights / 1e3,
        [f107],
        [f107],
        [[ap] * 7],
        version=VERSIONS[model],
    ).reshape(_LONGITUDES * _LATITUDES, len(heights), -1)
    variable, states = pymsis.Variable, states.astype(float)
    particles = np.nansum(states[..., variable.N2 : variable.TEMPERATURE], axis=-1)
    pressure = particles * _BOLTZMANN * states[..., variable.TEMPERATURE]
    quantities = {"density": states[..., variable.MASS_DENSITY], "pressure": pressure}
    if not all(np.all((values > 0) & (values < np.inf)) for values in quantities.values()):
        raise BadKey("atmosphere.f107", f"{f107:g} with ap {ap:g} is beyond what {model} can model")

    terms = terms_at(np.tile(latitudes, _LONGITUDES), np.repeat(longitudes, _LATITUDES))
    areas = np.tile(weights, _LONGITUDES)
    names, columns = ["altitude_m"], [heights]
    for name, values in quantities.items():
        names += [f"ln_{name}", *(f"{name}_{part}_{m}_{k}" for m, part, k in TERMS)]
        columns += _fit(terms, areas, np.log(values))
    rows = (",".join(f"{value:.5f}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([",".join(names), *rows])


def _fit(terms: "Array", areas: "Array", values: "Array") -> list["Array"]:
    """The mean over the globe, then each term's coefficient by least squares, at every height."""
    import numpy as np

    mean, root = np.average(values, axis=0, weights=areas), np.sqrt(areas)[:, np.newaxis]
    return [mean, *np.linalg.lstsq(root * terms, root * (values - mean))[0]]


def sampled_air(inputs: dict[str, str]) -> Atmosphere:
    return _read(table_text(SAMPLED_AIR, inputs))


@lru_cache(maxsize=64)
def _read(text: str) -> Atmosphere:
    import numpy as np

    from splashdown.physics.variation import COUNT

    try:
        table = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2)
        density, pressure = table[:, 1:].reshape(len(table), 2, 1 + COUNT).swapaxes(0, 1)
    except ValueError:
        raise InputError(f"{SAMPLED_AIR}: this stored table is damaged") from None
    return Atmosphere(
        altitude=tuple(table[:, 0].tolist()),
        density=tuple(np.exp(density[:, 0]).tolist()),
        pressure=tuple(np.exp(pressure[:, 0]).tolist()),
        density_variation=tuple(map(tuple, density[:, 1:].tolist())),
        pressure_variation=tuple(map(tuple, pressure[:, 1:].tolist())),
    )
