"""What Windows does differently, each mocked as Microsoft or Python documents it."""

import asyncio
import io
import mimetypes
import os
import socket
import subprocess
import sys
import tempfile
from types import SimpleNamespace

import pytest

import hpsim
from hpsim.cli.app import main
from hpsim.engine import compiler
from hpsim.engine.cache import cache_folder


def test_a_cache_folder_that_cannot_be_written_is_tried_once(tmp_path, monkeypatch):
    """os.access ignores a folder's access list, so tempfile takes each refusal for a name that is in use."""
    monkeypatch.setenv("HPSIM_CACHE_DIR", str(tmp_path))
    folder = cache_folder("model", (), "")
    assert list(folder.iterdir()) == []
    attempts = []

    def refusing(path, *_, **__):
        attempts.append(path)
        assert len(attempts) < 100, "it tries without end"
        raise PermissionError(13, "Permission denied", str(path))

    with monkeypatch.context() as windows:
        windows.setattr(os, "open", refusing)
        windows.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt", "access": lambda *_: True}))
        assert cache_folder("model", (), "") is None
    assert len(attempts) == 1


@pytest.mark.parametrize(
    ("path", "media_type"),
    [
        ("/plotly.js", "text/javascript"),
        ("/assets/app.js", "text/javascript"),
        ("/assets/app.css", "text/css"),
        ("/assets/icon.svg", "image/svg+xml"),
    ],
)
def test_the_app_does_not_take_a_files_type_from_the_registry(path, media_type, tmp_path, monkeypatch):
    """mimetypes reads the registry, whose types take precedence over its own."""
    pytest.importorskip("shiny")
    from hpsim.app.saving import Store
    from hpsim.app.site import site
    from hpsim.app.tabs import Tabs

    registry = mimetypes.MimeTypes()
    registry.add_type("text/plain", path[path.rindex(".") :])
    monkeypatch.setattr(mimetypes, "_db", registry)
    sent = []

    async def send(message):
        sent.append(message)

    request = {"type": "http", "method": "HEAD", "path": path, "headers": [], "query_string": b""}
    asyncio.run(site(Tabs(tmp_path, None, Store(tmp_path)))(request, asyncio.Event().wait, send))
    assert sent[0]["status"] == 200
    assert dict(sent[0]["headers"])[b"content-type"].decode().startswith(media_type)


WARM_RUN = """
import ctypes, sys, types
import hpsim
from hpsim.engine.compiling import loading

asked, real = [], ctypes.CDLL
def library(name, *rest, **options):
    asked.append(name)
    return real(None if name == "ucrtbase" and sys.platform != "win32" else name, *rest, **options)

ctypes.CDLL = library
for platform in ("darwin", "win32"):
    loading.sys = types.SimpleNamespace(platform=platform)
    hpsim.run("r107-standard" if platform == "darwin" else "flats-district-heating")
print("numba" in sys.modules, "ucrtbase" in asked)
"""


@pytest.mark.skipif(compiler.uncompiled(), reason="nothing is compiled")
def test_a_warm_run_needs_no_numba_on_windows_or_macos():
    """On Windows, the C functions are in the Universal C Runtime, ucrtbase.dll."""
    hpsim.run("r107-standard")
    hpsim.run("flats-district-heating")
    done = subprocess.run([sys.executable, "-c", WARM_RUN], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["False", "True"]


@pytest.mark.parametrize(("chosen", "encoding", "words"), [("", "utf-8", "CO₂≥5°C"), ("cp1252", "cp1252", "CO2>=5°C")])
def test_redirected_output_keeps_its_symbols(chosen, encoding, words, monkeypatch):
    """Python writes to a file or a pipe in the ANSI code page."""
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    streams = {name: io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True) for name in ("stdout", "stderr")}
    for name, stream in streams.items():
        monkeypatch.setattr(sys, name, stream)
    with pytest.raises(SystemExit):
        main(["validate", "CO₂≥5°C"])
    print("CO₂≥5°C")
    assert all(words in stream.buffer.getvalue().decode(encoding) for stream in streams.values())


@pytest.mark.parametrize(
    ("number", "text", "cause"),
    [
        (10048, "Only one usage of each socket address is normally permitted", "another program is using it"),
        (10013, "An attempt was made to access a socket in a way forbidden", "An attempt was made to access a socket"),
    ],
)
def test_a_port_that_cannot_be_used_is_explained(number, text, cause, cli, monkeypatch):
    """Sockets fail with the numbers of Winsock, which os.strerror does not know."""
    pytest.importorskip("shiny")

    def refusing(address):
        raise OSError(number, f"{text} (while attempting to bind on address {address!r})")

    monkeypatch.setattr(socket, "create_server", refusing)
    status, _, err = cli("app", "--port", 8050, "--no-browser")
    assert status == 2
    assert f"Port 8050 cannot be used: {cause}" in err and "while attempting" not in err
