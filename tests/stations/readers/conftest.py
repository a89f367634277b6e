import pytest

from tests.stations.readers.outcome import read_all


@pytest.fixture
def load(tmp_path):
    """Write text or bytes to a file, and read it to its end."""

    def load(content, name="wind.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_all(path, **options)

    return load
