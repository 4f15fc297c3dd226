import re
from pathlib import Path

import numpy as np
import pytest
from pyproj import Geod

import splashdown
from splashdown.physics import earth
from splashdown.physics.vectors import vector
from splashdown.physics.world import downrange, make_world


@pytest.fixture(scope="module")
def world(paper):
    return make_world(paper, False)


def random_place(seed):
    random = np.random.default_rng(seed)
    return random.uniform(-1.5, 1.5), random.uniform(-np.pi, np.pi), random.uniform(-400, 3e5)


@pytest.mark.parametrize("seed", range(10))
def test_a_place_is_found_again_at_any_time(world, seed):
    (latitude, longitude, altitude), time = random_place(seed), 700.0 * seed
    turned = earth.inertial_longitude(world.earth, longitude, time)
    position = earth.position_at(world.earth, latitude, turned, altitude)
    (place,) = earth.locate(world.earth, [time], [position])
    assert (place.latitude, place.longitude) == pytest.approx((latitude, longitude), abs=1e-12)
    assert place.height == pytest.approx(altitude, abs=1e-6)
    assert place.vertical == pytest.approx(earth.local_frame(latitude, turned)[0])


@pytest.mark.parametrize("seed", range(10))
def test_downrange_is_the_geodesics_length(world, seed):
    latitude, longitude, altitude = random_place(seed)
    angles = np.degrees([world.site.longitude, world.site.latitude, longitude, latitude])
    expected = Geod(a=6378137.0, f=0).inv(*angles)[2]
    position = earth.position_at(world.earth, latitude, longitude, altitude)
    assert downrange(world, 0.0, position)[0] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    "quantity",
    [
        lambda globe, at: (earth.height(globe, at), earth.vertical(globe, at)),
        lambda globe, at: earth.ground_distance(globe, 0.3, -1.0, at),
        earth.latitude_sine,
        earth.log_density,
        earth.log_pressure,
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_gradients_match_finite_differences(world, quantity, seed):
    at = np.array(earth.position_at(world.earth, *random_place(seed)))
    ahead, behind = (
        np.array([quantity(world.earth, vector(at + step))[0] for step in sign * np.eye(3)])
        for sign in (1, -1)
    )
    np.testing.assert_allclose(quantity(world.earth, vector(at))[1], (ahead - behind) / 2, 1e-5)


def test_no_other_module_reads_the_earths_radius():
    package = Path(splashdown.__file__).parent
    readers = {
        path.relative_to(package).as_posix()
        for path in package.rglob("*.py")
        if re.search(r"(earth|globe|world)\.radius\b", path.read_text("utf-8"))
    }
    assert readers == {"physics/earth.py", "nominal/record.py"}  # which hands it to the report
