import json
import os
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=50,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data():
    """The folder of real sequences and recordings."""
    if not os.environ.get("WILDTUNE_DATA"):
        pytest.skip("WILDTUNE_DATA is not set, so there is no real data to test on")
    return Path(os.environ["WILDTUNE_DATA"]).resolve()


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run the command in an empty folder and check its exit status. `--json` output is parsed strictly."""
    from wildtune.applications.cli._app import app

    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        result = CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)
        assert result.exit_code in (status if isinstance(status, tuple) else [status]), result.output
        if "--json" in words and result.stdout:
            result.json = json.loads(result.stdout, parse_constant=pytest.fail)
        return result

    return run


@pytest.fixture
def file_size_limit(monkeypatch):
    """A context in which the disk seems full once a file has so many bytes."""
    resource = pytest.importorskip("resource")
    monkeypatch.setattr("sys.dont_write_bytecode", True)  # Python would keep a module's truncated bytecode

    @contextmanager
    def limited(size):
        before = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)

    return limited


@pytest.fixture
def blank_pictures(monkeypatch):
    """Figures are built as usual but saved blank, for tests of pictures that another test renders."""
    from matplotlib.figure import Figure

    save = Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda _, *args, **options: save(Figure((1, 1)), *args, **options))
