"""Serves the app with waitress, or runs its jobs as a worker."""

import logging
import signal
import sys
import threading
import webbrowser
from typing import Any

import numpy as np
import waitress
from dash import Dash

from gaitdash.errors import GaitdashError
from gaitdash.figures.theme import new_figure, themed
from gaitdash.workspace.accounts import FIRST_ACCOUNT
from gaitdash.workspace.erasure import LEFTOVERS, Erased
from serving.config import Config, log_to_standard_error
from serving.context import config, shared_workspace
from serving.jobs.manager import manager
from serving.jobs.process import prepare_for_jobs
from serving.ports import bound_sockets, reachable
from serving.server import MAX_REQUEST_BYTES
from serving.uploads import PIECE_BYTES

_FIRST_PAGE_S = 2.5


def run(app: Dash, *, open_browser: bool = False, query: str = "") -> None:
    """Serve until interrupted. `query` names the page to start on."""
    chosen, opened = config(), shared_workspace()
    recovered = opened.recover()
    if not chosen.redis_url:
        prepare_for_jobs()
    server = _listen(app, chosen)
    jobs = manager().jobs
    log_to_standard_error()
    # A queue of requests is normal while a page loads.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        jobs.start()
        if chosen.login_required and (password := opened.accounts.add_first()):
            print(f"First start. Log in as {FIRST_ACCOUNT} with the password {password}")
            print(f"It is shown only once. To change it: gaitdash user passwd {FIRST_ACCOUNT}")
        url = _url(server, chosen)
        _tell_of_erasures(recovered, opened.possible_leftovers())
        print(f"Workspace: {opened.folder}")
        if query:
            print(f"Start here: {url}{query}")
        print(f"gaitdash is running at {url} (Ctrl+C stops it)", flush=True)
        if open_browser:
            webbrowser.open(url + query)
        _load_plotly_soon()
        server.run()
    finally:
        jobs.stop()


def work() -> None:
    """Run the jobs that a server puts into Redis, until interrupted. The app must be built."""
    queue: Any = manager().jobs
    prepare_for_jobs()
    queue.work()


def _load_plotly_soon() -> None:
    """Plotly loads its classes for the first chart. Do that while the user finds their files."""

    def draw() -> None:
        themed(new_figure("", "", "").add_scatter(x=np.zeros(2), line={"width": 1}))

    timer = threading.Timer(_FIRST_PAGE_S, draw)
    timer.daemon = True
    timer.start()


def _tell_of_erasures(recovered: Erased, leftovers: list[str]) -> None:
    """The server's output is often kept, so it gets a file's name only where one must stay."""
    if recovered.also:
        print("Removed what erasures by gaitdash 1.0.0 had left. Make a new backup.")
    for sentence in recovered.stays:
        print(sentence)
    if leftovers:
        print(f"{LEFTOVERS} `gaitdash erase --leftovers` names them.")


def _listen(app: Dash, chosen: Config) -> Any:
    # Without a login, the guard has to see a proxy's headers to refuse the request.
    proxy: dict[str, Any] = {"clear_untrusted_proxy_headers": chosen.login_required}
    if chosen.trusted_proxy:
        proxy = {
            "trusted_proxy": chosen.trusted_proxy,
            "trusted_proxy_headers": "x-forwarded-for x-forwarded-host x-forwarded-proto",
        }
    try:
        return waitress.create_server(
            app.server,
            sockets=bound_sockets(chosen.host, chosen.port),
            url_prefix=chosen.url_prefix,
            ident="gaitdash",
            threads=8,
            connection_limit=400,
            max_request_body_size=MAX_REQUEST_BYTES,
            # A piece of an upload stays in memory: it is written once, where errors are explained.
            inbuf_overflow=2 * PIECE_BYTES,
            recv_bytes=1 << 18,
            outbuf_overflow=32_000_000,
            **proxy,
        )
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise GaitdashError(
            f"gaitdash cannot listen on {chosen.host}, port {chosen.port}: {cause}. If it is "
            "running already, use that one; otherwise choose another --host or --port."
        ) from error


def _url(server: Any, chosen: Config) -> str:
    # A name with several addresses gets several sockets, and another kind of server object.
    port = getattr(server, "effective_port", None) or server.effective_listen[0][1]
    host = reachable(chosen.host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}{chosen.url_prefix}/"
