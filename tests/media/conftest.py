import pytest


@pytest.fixture
def mapped(cli, tmp_path):
    """Maps a file, and returns the output's path and what was said."""

    def run(source, name, *words):
        status, _, said = cli("map", source, tmp_path / name, *words)
        assert status == 0, said
        return tmp_path / name, said

    return run
