import pytest

from splashdown import InputError, load_config
from splashdown.config.compose import compose_jobs


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def refusal():
    """The message with which these arguments are refused."""

    def refusal(*arguments):
        with pytest.raises(InputError) as caught:
            compose_jobs(list(arguments))
        return str(caught.value)

    return refusal


@pytest.fixture
def motor_of(write):
    """Stage 1's motor, given a curve file and whichever of its keys are set."""

    def motor_of(content, name="curve.csv", **keys):
        write(name, content)
        unset = dict.fromkeys(["thrust_kn", "flow_kg_s", "burn_time_s"], "null")
        keys = unset | {"propellant_mass_kg": 50000, "thrust_curve": name} | keys
        scenario = load_config(*(f"vehicle.stages.0.{key}={value}" for key, value in keys.items()))
        return scenario.vehicle.stages[0].motor

    return motor_of
