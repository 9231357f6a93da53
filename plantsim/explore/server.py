"""Serves the page on loopback until Ctrl-C."""

import os
import socket
import threading
import webbrowser
from contextlib import suppress

import uvicorn
from fastapi import FastAPI
from nicegui import ui

from plantsim.base.errors import InputError
from plantsim.explore.gate import ADDRESS, Gate
from plantsim.explore.inputs import Inputs
from plantsim.explore.page import Explorer
from plantsim.explore.running import run
from plantsim.explore.uploads import keep_in_memory

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2">'
    '<circle cx="1" cy="1" r=".9" fill="orange"/></svg>'
)
_PATIENCE_S = 120  # A page keeps its state this long without a connection, as while a kernel compiles.


def serve(inputs: Inputs, port: int, open_browser: bool) -> None:
    """The first run is made at once, so a bad design ends the command and the page opens on a result."""
    with _listening(port) as listener:
        first = run(inputs)
        if first.error:
            raise InputError(first.error)

        @ui.page("/")
        def page() -> None:
            Explorer(first)

        keep_in_memory()
        app = FastAPI(openapi_url=None)
        look = {"title": "plantsim", "favicon": _ICON, "language": "en-US", "tailwind": False}
        ui.run_with(app, **look, reconnect_timeout=_PATIENCE_S, show_welcome_message=False)  # type: ignore[arg-type]
        port = listener.getsockname()[1]
        config = uvicorn.Config(
            Gate(app, port),
            log_level="warning",
            ws="wsproto",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        address = f"http://{ADDRESS}:{port}/"
        print(f"The page is at {address} until you press Ctrl-C.", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((ADDRESS, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise InputError(
            f"--port {port} cannot be used: {reason}.", "Give another, or leave it out.", key="--port"
        ) from None
