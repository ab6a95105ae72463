"""Who is let in, and what is left behind. Every request goes to a server that the test starts."""

import http.client
import json
import os
import signal
import socket
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import psutil
import pytest

from fsep.model.generate import subsets
from fsep.model.sizes import LIMITS
from fsep.web.app import largest_request
from pages import serving
from processes import gone
from support import ROOT, posix_only, start, until

FIXTURES = ROOT / "tests" / "fixtures" / "format-1"
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def ask(server, path, body=None, headers=(), token=True):
    """`path` is given the token, unless it has a query of its own."""
    address = urlsplit(server.address)
    connection = http.client.HTTPConnection(address.hostname, address.port)
    target = f"{path}?{address.query}" if token and "?" not in path else path
    connection.request("GET" if body is None else "POST", target, body, dict(headers))
    answer = connection.getresponse()
    answer.text = answer.read().decode()
    connection.close()
    return answer


def send(server, work, action, body, headers=FORM):
    """The path of the work that follows."""
    path = urlsplit(ask(server, f"{work}/{action}", body, headers).headers["Location"]).path
    until(lambda: action == "find" or "data-busy" not in ask(server, path).text)
    return path


def upload(server, name, data, action="upload"):
    head = f'--cut\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
    body = head.encode() + data + b"\r\n--cut--\r\n"
    return send(server, "/page/new", action, body, {"Content-Type": "multipart/form-data; boundary=cut"})


def test_it_listens_on_loopback_alone(server):
    listening = [each.laddr for each in psutil.Process(server.pid).net_connections() if each.status == "LISTEN"]
    assert listening == [("127.0.0.1", urlsplit(server.address).port)]


def test_every_address_needs_the_token(server):
    work = send(server, "/page/new", "example", "example=homes")
    token = server.address.partition("token=")[2]
    assert len(token) >= 32
    for path, body in [("/", None), (work, None), (f"{work}/people/0", None), ("/static/page.js", None),
                       ("/page/new/example", "example=homes")]:  # fmt: skip
        assert ask(server, path, body, FORM).status in (200, 303)
        for query in ("", "?token=", f"?token={token[:-1]}", f"?token={token}x", "?token=%C3%A9"):
            refused = ask(server, path + query, body, FORM, token=False)
            assert refused.status == 403 and token not in refused.text + str(refused.headers)
    assert ask(server, "/page/new", token=False).status == 403


@pytest.mark.parametrize("body", [None, "example=homes"])
def test_another_host_or_origin_is_refused_even_with_the_token(server, body):
    own = urlsplit(server.address)
    path = "/page/new/example" if body else "/"
    assert ask(server, path, body, FORM | {"Origin": f"http://{own.netloc}"}).status in (200, 303)
    others = [f"lab.invalid:{own.port}", f"localhost:{own.port}", "127.0.0.1", f"{own.netloc}.lab.invalid", ""]
    for other in others:
        assert ask(server, path, body, FORM | {"Host": other, "X-Forwarded-Host": own.netloc}).status == 403
    for other in ["null", f"https://{own.netloc}", *(f"http://{other}" for other in others)]:
        assert ask(server, path, body, FORM | {"Origin": other}).status == 403


def test_nothing_is_cached_framed_or_shown_as_a_page_of_ours(server):
    work = upload(server, "a.html", b"id\n<script>1</script>\nb\n")
    page, download = ask(server, work), ask(server, f"{work}/people/0")
    assert "frame-ancestors 'none'" in page.headers["Content-Security-Policy"]
    assert page.headers["Cache-Control"] == download.headers["Cache-Control"] == "no-store"
    assert download.headers["Content-Disposition"].startswith("attachment")
    assert download.headers["Content-Type"] == "application/octet-stream"


def test_an_upload_never_chooses_a_path(server, tmp_path):
    for name in (tmp_path.as_posix() + "/planted.csv", "../planted.csv", "../../planted.csv", "..\\\\planted.csv"):
        assert "2 people in planted.csv" in ask(server, upload(server, name, b"id\na\nb\n")).text
    assert not [*tmp_path.iterdir(), *server.temporary.parent.rglob("planted.csv")]


def test_a_design_cannot_name_a_proof_elsewhere(server):
    design = json.loads((FIXTURES / "refutation.json").read_text())
    design["certificate"]["proof"]["file"] = str(FIXTURES / "refutation.drat.gz")
    page = ask(server, upload(server, "d.json", json.dumps(design).encode(), "check-upload")).text
    assert "Not valid" in page and "lies outside" in page


def test_uploads_have_the_command_lines_limits(server):
    work = upload(server, "big.csv", bytes(LIMITS["bytes in a file"] + 1))
    assert "big.csv: past the limit of 100,000,000 bytes in a file" in ask(server, work).text
    assert ask(server, "/page/new/upload", b"", {"Content-Length": str(largest_request() + 1)}).status == 413


@pytest.mark.parametrize("action", ["find", "roles", "choice", "stop", "check", "set-up", "pool-file", "retest-ticks"])
def test_a_form_out_of_turn_breaks_nothing(server, action):
    assert ask(server, send(server, "/page/new", action, "")).status == 200


def test_an_unknown_address_is_told_so(server):
    for path in ("/page/gone", "/page/new/design/0", "/page/new/pools.zip", "/static/../app.py"):
        assert ask(server, path).status == 404


@posix_only
@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])
def test_however_it_ends_in_a_search_it_leaves_no_process_and_no_file(tmp_path, ending):
    with serving(tmp_path) as server:
        work = upload(server, "hard.json", json.dumps(subsets(40, 2)).encode())
        send(server, work, "find", urlencode({"aim": "fewest", "workers": 1}))
        family = psutil.Process(server.pid).children
        until(lambda: len(family(recursive=True)) > len(family()))
        started = family(recursive=True)
        server.send_signal(getattr(signal, ending))
        _, said = server.communicate()
    assert gone(started) and not os.listdir(server.temporary)
    assert "Traceback" not in said and (server.returncode == 0 or ending in ("SIGHUP", "SIGKILL"))


def test_a_port_in_use_gets_one_message(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "is in use" in cli("serve", "--no-browser", "--port", taken.getsockname()[1], code=2).err
    assert "from 0 to 65,535" in cli("serve", "--port", 70000, code=2).err


@posix_only
def test_it_opens_the_browser_at_the_address_that_it_prints(tmp_path):
    opener = tmp_path / "opener"
    opener.write_text('#!/bin/sh\necho "$1" > "$0.tmp" && mv "$0.tmp" "$0.address"\n')
    opener.chmod(0o755)
    with start("serve", env=os.environ | {"BROWSER": str(opener)}) as server:
        try:
            printed = server.stdout.readline()
            until(Path(f"{opener}.address").exists)
        finally:
            server.terminate()
    assert printed == f"The page is at {Path(f'{opener}.address').read_text()}"
