from tests.config.conftest import _in_empty_folder, write  # noqa: F401
