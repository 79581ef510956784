"""One server and one browser for all of the app's tests. Each test has a page of its own."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """The folder in which the app is started. It has a file that no upload may read or change."""
    folder = tmp_path_factory.mktemp("home")
    (folder / "private.toml").write_text('extends = "flats-air"\nname = "Private"\n', encoding="utf-8")
    return folder


@pytest.fixture(scope="session")
def data(tmp_path_factory):
    """The data folder, in which work is saved."""
    return tmp_path_factory.mktemp("data")


@contextmanager
def serving(home, data, uploads):
    """Start the app, and give its process and its address."""
    pytest.importorskip("shiny")
    command = [sys.executable, "-m", "hpsim", "app", "--no-browser"]
    environment = os.environ | {"TMPDIR": str(uploads), "HPSIM_DATA_DIR": str(data)}
    with subprocess.Popen(command, cwd=home, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            yield server, server.stdout.readline().strip()
        finally:
            server.terminate()


@pytest.fixture
def start_app(home, tmp_path):
    """Starts a server of the test's own, on the data folder ``saved``."""
    return lambda: serving(home, tmp_path / "saved", tmp_path)


@pytest.fixture(scope="session")
def address(home, data, tmp_path_factory):
    uploads = tmp_path_factory.mktemp("uploads")
    with serving(home, data, uploads) as (_, address):
        yield address
    assert [(each.name, "Private" in each.read_text(encoding="utf-8")) for each in home.iterdir()] == [
        ("private.toml", True)
    ]
    assert os.name == "nt" or not list(uploads.glob("hpsim-app-*"))


@pytest.fixture
def page(browser, address, data):
    """The first page, in English and without saved work. A console error or a request elsewhere fails the test."""
    shutil.rmtree(data, ignore_errors=True)
    faults, origin = [], address.partition("/?")[0]
    listeners = {
        "console": lambda message: message.type == "error" and faults.append(message.text),
        "weberror": lambda error: faults.append(str(error.error)),
        "request": lambda request: request.url.startswith((f"{origin}/", "blob:")) or faults.append(request.url),
    }
    for event, listener in listeners.items():
        browser.on(event, listener)
    page = browser.new_page()
    page.goto(address)
    yield page
    for each in browser.pages:
        each.close()
    for event, listener in listeners.items():
        browser.remove_listener(event, listener)
    assert faults == []
