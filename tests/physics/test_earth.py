import re
from pathlib import Path

import numpy as np
import pytest
from pyproj import Geod, Transformer

import splashdown
from splashdown import load_config
from splashdown.physics import earth
from splashdown.physics.vectors import vector
from splashdown.physics.world import downrange, make_world


@pytest.fixture(scope="module", params=["sphere", "ellipsoid"])
def world(request):
    return make_world(load_config(f"earth={request.param}", "mission=sso_kourou"), False)


@pytest.fixture(scope="module")
def globe():
    return make_world(load_config("earth=ellipsoid"), False).earth


def geodesics(world):
    return Geod(ellps="WGS84") if world.earth.flattening else Geod(a=6378137.0, f=0)


def random_place(seed):
    random = np.random.default_rng(seed)
    return random.uniform(-1.5, 1.5), random.uniform(-np.pi, np.pi), random.uniform(-400, 3e5)


@pytest.mark.parametrize("seed", range(10))
def test_a_place_is_found_again_at_any_time(world, seed):
    (latitude, longitude, altitude), time = random_place(seed), 700.0 * seed
    turned = earth.inertial_longitude(world.earth, longitude, time)
    position = earth.position_at(world.earth, latitude, turned, altitude)
    (place,) = earth.locate(world.earth, [time], [position])
    assert (place.latitude, place.longitude) == pytest.approx((latitude, longitude), abs=1e-9)
    assert place.height == pytest.approx(altitude, abs=1e-6)
    assert place.vertical == pytest.approx(earth.local_frame(latitude, turned)[0])


@pytest.mark.parametrize("seed", range(10))
def test_downrange_is_the_geodesics_length(world, seed):
    latitude, longitude, altitude = random_place(seed)
    angles = np.degrees([world.site.longitude, world.site.latitude, longitude, latitude])
    expected = geodesics(world).inv(*angles)[2]
    position = earth.position_at(world.earth, latitude, longitude, altitude)
    assert downrange(world, 0.0, position)[0] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("start", [0.0, 5.2, -60.0, 90.0])
@pytest.mark.parametrize("offset", [0, 1e-4, 0.02, 0.3, 2])
def test_geodesics_hold_at_their_start_and_near_its_antipode(world, start, offset):
    random = np.random.default_rng(0)
    for centre in [(start, 10.0), (-start, 190.0)] * 5:
        latitude, longitude = centre + (offset + 1e-7) * random.normal(size=2)
        latitude = np.clip(latitude, -90, 90)
        position = earth.position_at(world.earth, *np.radians([latitude, longitude]), 0.0)
        found = earth.ground_distance(world.earth, *np.radians([start, 10.0]), position)[0]
        expected = geodesics(world).inv(10.0, start, longitude, latitude)[2]
        assert found == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("altitude", [-430.0, 0.0, 144e3, 700e3, 36e6])
@pytest.mark.parametrize("latitude", [-90, -45, 0, 5.236, 60, 89.999, 90])
def test_heights_and_latitudes_are_wgs_84s(globe, latitude, altitude):
    position = Transformer.from_crs(4979, 4978).transform(latitude, -52.77, altitude)
    ours = earth.position_at(globe, *np.radians([latitude, -52.77]), altitude)
    assert ours == pytest.approx(position, abs=1e-6)
    (place,) = earth.locate(globe, [0.0], [position])
    assert place.height == pytest.approx(altitude, abs=1e-6)
    assert place.latitude == pytest.approx(np.radians(latitude), abs=1e-8)


def test_an_ellipsoid_always_has_j2(world):
    assert world.earth.j2 == (1.08262668e-3 if world.earth.flattening else 0.0)


@pytest.mark.parametrize(
    "quantity",
    [
        lambda globe, at: (earth.height(globe, at), earth.vertical(globe, at)),
        lambda globe, at: earth.ground_distance(globe, 0.3, -1.0, at),
        earth.latitude_sine,
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_gradients_match_finite_differences(world, quantity, seed):
    at = np.array(earth.position_at(world.earth, *random_place(seed)))
    ahead, behind = (
        np.array([quantity(world.earth, vector(at + step))[0] for step in sign * np.eye(3)])
        for sign in (1, -1)
    )
    np.testing.assert_allclose(
        quantity(world.earth, vector(at))[1], (ahead - behind) / 2, 1e-5, 1e-14
    )


def test_no_other_module_reads_the_earths_radius():
    package = Path(splashdown.__file__).parent
    readers = {
        path.relative_to(package).as_posix()
        for path in package.rglob("*.py")
        if re.search(r"(earth|globe|world)\.radius\b", path.read_text("utf-8"))
    }
    assert readers == {"physics/earth.py", "physics/vacuum_impact.py", "optimise/nominal/record.py"}
