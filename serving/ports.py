"""Opens the server's port, for this server alone.

Waitress would ask for SO_REUSEADDR. On Windows that lets a second server bind a port that is in
use, and the two then answer by turns, each from its own workspace.
"""

import errno
import socket
from contextlib import ExitStack
from typing import Any

_KNOCK_S = 0.2
_LOOPBACK = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def bound_sockets(host: str, port: int) -> list[socket.socket]:
    """Return a socket for each address of the host. Raises `OSError` if one is in use."""
    name = None if host == "*" else host.strip("[]")
    found = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    with ExitStack() as stack:
        sockets = [
            _bind(stack.enter_context(socket.socket(family, socket.SOCK_STREAM)), address)
            for family, address in dict.fromkeys((each[0], each[4]) for each in found)
        ]
        stack.pop_all()
    return sockets


def reachable(host: str) -> str:
    """Return the address at which this machine reaches a server that listens on `host`."""
    return _LOOPBACK.get(host, host)


def _bind(listener: socket.socket, address: tuple[Any, ...]) -> socket.socket:
    # Windows and macOS let one address be bound while another server has all of them.
    if address[1] and _answers(listener.family, (reachable(address[0]), *address[1:])):
        raise OSError(errno.EADDRINUSE, "Address already in use")
    # Elsewhere than on Windows, SO_REUSEADDR only spares a restart the wait for old connections.
    option = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
    listener.setsockopt(socket.SOL_SOCKET, option, 1)
    if listener.family == socket.AF_INET6:
        listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
    listener.bind(address)
    return listener


def _answers(family: socket.AddressFamily, address: tuple[Any, ...]) -> bool:
    with socket.socket(family, socket.SOCK_STREAM) as caller:
        caller.settimeout(_KNOCK_S)
        return caller.connect_ex(address) == 0
