"""`fsep serve`, and its flags."""

from __future__ import annotations

import json
import threading
from argparse import Namespace
from contextlib import suppress

from ..model.options import Option
from ..model.options.values import Switch, Whole
from .console import answer, undisturbed
from .output import Reply

SERVING = {
    "port": Option(Whole(0, 65535), "The port to listen on; by default any that is free."),
    "no_browser": Option(Switch(), "Only print the page's address."),
}


def serve(args: Namespace) -> Reply:
    """Its answer is the address, which cannot wait for the command's end."""
    import webbrowser

    from ..web.server import Server

    server = Server(args.port or 0)
    try:
        with suppress(KeyboardInterrupt):
            answer(json.dumps({"address": server.address}) if args.json else f"The page is at {server.address}")
            args.console.say("Keep this window open while you use it. Ctrl-C ends it, and forgets every file.")
            if not args.no_browser:  # In a thread, since some browsers do not return until they are closed.
                threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
            server.run()
    finally:
        with undisturbed():
            server.close()
    return Reply(None, "")
