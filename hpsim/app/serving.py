"""Starts the server on the loopback address, and opens the browser."""

import errno
import secrets
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from hpsim.errors import InputError
from hpsim.scenario.model import Scenario

LOOPBACK = "127.0.0.1"
_IN_USE = (errno.EADDRINUSE, 10048)  # the second is WSAEADDRINUSE of Windows


def serve(scenario: Scenario | None, port: int, open_browser: bool) -> None:
    """Serve the app until it is interrupted. Each new tab starts with the scenario, or else with the first page."""
    with _listening(port) as listener, tempfile.TemporaryDirectory(prefix="hpsim-app-") as folder:
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        address = f"http://{LOOPBACK}:{port}/?token={token}"
        print(address, flush=True)
        print("Open this address in a browser on this computer. Ctrl+C ends the app.", file=sys.stderr, flush=True)
        if open_browser:  # it starts while the libraries load, and its request waits at the socket
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

        import uvicorn

        from hpsim.app.guard import Guard
        from hpsim.app.saving import Store, data_folder
        from hpsim.app.site import site
        from hpsim.app.tabs import Tabs

        app = Guard(site(Tabs(Path(folder), scenario, Store(data_folder()))), token, port)
        config = uvicorn.Config(
            app, log_level="error", lifespan="off", proxy_headers=False, timeout_graceful_shutdown=1
        )
        with suppress(KeyboardInterrupt):
            _end_by_interrupt()
            uvicorn.Server(config).run([listener])


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        words = (error.strerror or str(error)).partition(" (while attempting")[0].rstrip(".")
        cause = "another program is using it" if error.errno in _IN_USE else words
        raise InputError(f"Port {port} cannot be used: {cause}. Choose another, or leave out --port.") from None


def _end_by_interrupt() -> None:
    """Let a request to terminate end the app as Ctrl+C does, so that the uploads are removed."""
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
