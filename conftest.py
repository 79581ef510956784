"""What all tests share."""

import gc
import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

# Must be set before numba is imported. 0 asks for the code that users get, in which only their own is checked.
if os.environ.get("NUMBA_BOUNDSCHECK") == "0":
    del os.environ["NUMBA_BOUNDSCHECK"]
    os.environ["HPSIM_TEST_UNCHECKED"] = "1"  # so that the workers, which read this file too, leave it unset
elif "HPSIM_TEST_UNCHECKED" not in os.environ:
    os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
# Each core has a worker already, and idle threads of linear algebra keep a core busy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Compiling and importing make many objects that stay. At Python's usual pace, searching them for garbage is slow.
gc.set_threshold(20_000)

BROWSERS = "chromium", "chromium-browser", "google-chrome"
# Generous, since a first run compiles the models and the machine may be busy.
PATIENCE_MS = 300_000


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the models before the workers start, or each of them would."""
    from hpsim.engine.compiling.ahead import compile_ahead
    from hpsim.scenario.component_types import built_in_names, component_class

    compile_ahead(component_class(name) for name in built_in_names())


@pytest.fixture(scope="session")
def real_data():
    """The folder of real weather, lake and heat pump files, which are not part of the project."""
    folder = os.environ.get("HPSIM_TEST_DATA")
    if not folder:
        pytest.skip("HPSIM_TEST_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    path = next(filter(None, map(shutil.which, BROWSERS)), None) or pytest.skip("no Chromium on PATH")
    playwright.expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=["--disable-gpu"])
        context = browser.new_context(viewport={"width": 1366, "height": 768})
        context.set_default_timeout(PATIENCE_MS)
        yield context
        browser.close()


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the hpsim command in an empty folder."""
    from hpsim.cli.app import main

    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Outcome(ending.value.code or 0, *capsys.readouterr())

    return call
