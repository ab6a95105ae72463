"""The page's server: Flask on Waitress, on this machine's loopback address."""

from __future__ import annotations

import logging
import secrets
import socket

from waitress.server import create_server

from ..model.errors import InputError
from .app import create_app, largest_request
from .jobs import Runner

LOOPBACK = "127.0.0.1"
THREADS = 8


class Server:
    def __init__(self, port: int) -> None:
        try:
            listener = socket.create_server((LOOPBACK, port))
        except OSError:
            raise InputError(f"--port {port} is in use or not allowed; leave it out for any that is free") from None
        host = f"{LOOPBACK}:{listener.getsockname()[1]}".removesuffix(":80")  # As a browser writes it.
        token = secrets.token_urlsafe(24)
        self.address = f"http://{host}/?token={token}"
        self._runner = Runner()
        logging.getLogger("waitress").setLevel(logging.ERROR)
        self._waitress = create_server(
            create_app(self._runner, host, token),
            sockets=[listener],
            threads=THREADS,
            max_request_body_size=largest_request(),
            ident="fsep",
        )

    def run(self) -> None:
        """Until Ctrl-C."""
        self._waitress.run()

    def close(self) -> None:
        self._runner.close()
        self._waitress.close()
