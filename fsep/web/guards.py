"""Who may use the page: only a browser on this machine that was given its address."""

from __future__ import annotations

import secrets
from typing import Any

from flask import Flask, Response, request

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "Cache-Control": "no-store",  # The browser's cache is a disk too.
    "Referrer-Policy": "same-origin",  # With "no-referrer", our own forms would come with the Origin "null".
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def guard(app: Flask, host: str, token: str) -> None:
    """`host` includes the port. The token is in every address, since a cookie would go to every port of this host."""

    def objection() -> str:
        if request.headers.get("Host") != host:  # Another site can point a name of its own at this machine.
            return f"This page answers only as {host}."
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            return "This page takes no request from another site."
        if not secrets.compare_digest(request.args.get("token", "").encode(), token.encode()):
            return "Open the whole address that fsep serve printed. It is new each time that fsep serve starts."
        return ""

    @app.before_request
    def refuse() -> Response | None:
        reason = objection()
        return Response(reason, 403, mimetype="text/plain") if reason else None

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(HEADERS)
        return response

    @app.url_defaults
    def add_token(endpoint: str, values: dict[str, Any]) -> None:
        values["token"] = token
