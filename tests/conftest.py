from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from sweepcov.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def real_data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real files belong to their owners, and are not beside this checkout")
    return folder


@pytest.fixture
def power_line():
    """The arguments for the made-up example."""
    return [ROOT / "examples/power_line.csv", "--fleet", ROOT / "examples/fleet.csv"]
