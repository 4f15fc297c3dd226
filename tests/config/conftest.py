import pytest

from splashdown import InputError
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
