from tests.config.conftest import _in_empty_folder, motor_of, refusal, write  # noqa: F401
