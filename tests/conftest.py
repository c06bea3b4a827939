import os
from pathlib import Path

import pytest
from hypothesis import settings

from regamut.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real pictures, clips and LUTs."""
    folder = os.environ.get("REGAMUT_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the real pictures: set REGAMUT_TEST_DATA")
    return Path(folder).resolve()


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process, and returns (status, standard output, standard error)."""

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run
