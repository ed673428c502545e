"""The real server's port and what it answers there, as far as Windows' ways can be imitated."""

import re
import socket
import sys

import pytest
import requests

from serving.ports import bound_sockets
from tests.server.harness import Server, free_port

# What Python learns from a registry in which an editor has claimed these extensions.
REGISTRY = """import mimetypes
for extension in (".js", ".css", ".svg"):
    mimetypes.add_type("text/plain", extension)
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("listening")
    (folder / "registry_app.py").write_text(f"from app import create_app\n{REGISTRY}")
    running = Server(folder / "lab", app="registry_app")
    running.environment["PYTHONPATH"] = str(folder)
    with running:
        yield running


def get(server, path="", **headers):
    with requests.Session() as http:
        http.trust_env = False
        return http.get(server.url + path, headers=headers, timeout=60)


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Forwarded", "for=192.0.2.7"),
        ("X-Forwarded-For", "192.0.2.7"),
        ("x-forwarded-for", "127.0.0.1"),
        ("X-Forwarded-Host", "gait.invalid"),
        ("X-Forwarded-Proto", "https"),
        ("X-Forwarded-Prefix", ""),
        ("X-Real-IP", "192.0.2.7"),
        ("Via", "1.1 proxy"),
        ("CF-Connecting-IP", "192.0.2.7"),
        ("True-Client-IP", "192.0.2.7"),
    ],
)
def test_without_a_login_a_forwarded_request_is_refused(server, header, value):
    for path in ("", "_dash-layout", "download/session/1"):
        answer = get(server, path, **{header: value})
        assert answer.status_code == 403
        assert "GAITDASH_TRUSTED_PROXY" in answer.text and header.lower() in answer.text.lower()


def test_so_is_a_browser_behind_a_proxy_that_adds_no_header(server):
    def status(agent):
        with socket.create_connection(("127.0.0.1", server.port)) as link:
            link.sendall(
                f"GET / HTTP/1.0\r\nHost: 127.0.0.1\r\nUser-Agent: {agent}\r\n\r\n".encode()
            )
            return int(link.makefile("rb").readline().split()[1])

    assert (status("Mozilla/5.0"), status("a-monitor/1")) == (403, 200)
    assert get(server, **{"User-Agent": "Mozilla/5.0"}).ok


def test_scripts_and_styles_have_their_types_whatever_the_registry_says(server):
    linked = re.findall(r'(?:src|href)="/?((?:assets|_dash-component)[^"]+)"', get(server).text)
    linked.append("_dash-component-suites/dash/dcc/async-graph.js")
    found = {
        (path.split("/")[0], path.split("?")[0].rpartition(".")[2], kind.split(";")[0])
        for path in linked
        for kind in [get(server, path).headers["Content-Type"]]
    }
    assert found == {
        ("assets", "js", "text/javascript"),
        ("assets", "css", "text/css"),
        ("assets", "svg", "image/svg+xml"),
        ("_dash-component-suites", "js", "text/javascript"),
    }
    assert get(server, "assets/absent.js").headers["Content-Type"].startswith("text/plain")


def test_a_second_server_on_the_port_refuses(server, tmp_path):
    second = Server(tmp_path / "other")
    second.environment["GAITDASH_PORT"] = str(server.port)
    assert second.start().process.wait(240) == 1
    assert f"cannot listen on 127.0.0.1, port {server.port}" in second.output()


@pytest.mark.skipif(sys.platform != "linux", reason="imitates Windows with Linux's options")
def test_even_where_reusing_an_address_means_sharing_it(monkeypatch):
    """Linux's SO_REUSEPORT does what Windows' SO_REUSEADDR does."""
    monkeypatch.setattr(socket, "SO_REUSEADDR", socket.SO_REUSEPORT)
    [first] = bound_sockets("127.0.0.1", port := free_port())
    with first, pytest.raises(OSError, match="in use"):
        first.listen()
        bound_sockets("127.0.0.1", port)


@pytest.mark.skipif(sys.platform != "linux", reason="imitates Windows with Linux's options")
def test_windows_is_asked_for_exclusive_use_and_not_for_reuse(monkeypatch):
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)
    with bound_sockets("127.0.0.1", 0)[0] as bound:
        assert bound.getsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE)
        assert not bound.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)
