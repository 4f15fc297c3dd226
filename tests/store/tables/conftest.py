from pathlib import Path

import pytest

from splashdown.config.building.motor import build_motor
from splashdown.config.keys.vehicle import MotorConfig
from splashdown.text.reading import decode
from tests.config.conftest import _in_empty_folder, write  # noqa: F401


@pytest.fixture
def text_of():
    """The text of a file that holds these bytes, or this text in UTF-8."""
    return lambda data: decode(data if isinstance(data, bytes) else data.encode(), Path("file"))


@pytest.fixture
def motor_of(text_of):
    """A stage's motor, given a curve file and whichever of its keys are set."""

    def motor_of(content, name="curve.csv", **keys):
        keys = {"dry_mass_kg": 8000, "propellant_mass_kg": 50000, "thrust_curve": name} | keys
        return build_motor(MotorConfig(**keys), "stage", {name: text_of(content)})

    return motor_of
