"""Refuses requests that another site caused, and tells browsers to contact no other host."""

import re
from urllib.parse import urlsplit

from flask import Response, abort, request

from serving.config import is_loopback
from serving.context import config

# Dash and Plotly need inline and evaluated scripts. The policy is there to keep data in.
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self' data: blob:; script-src 'self' 'unsafe-inline' 'unsafe-eval' blob:; "
        "style-src 'self' 'unsafe-inline'; object-src 'none'; base-uri 'self'; "
        "form-action 'self'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}
_DEFAULT_PORTS = {"http": 80, "https": 443}
_PROXY_HEADER = re.compile(
    r"via|cdn-loop|(.*-)?forwarded(-.*)?|(.*-)?(real|client|connecting|remote|proxyuser)-(ip|addr)"
    r"|x-(original|envoy|arr|amzn|azure)-.*|x-(host|scheme|url-scheme)|(cf|tailscale)-.*",
    re.IGNORECASE,
)


def check_proxy() -> None:
    """Without a login, a proxy on this machine would open the workspace to all who reach it."""
    if config().login_required:
        return
    signs = [f"its {name} header" for name, _ in request.headers if _PROXY_HEADER.fullmatch(name)]
    # Left to its defaults, nginx adds no header. But it speaks HTTP/1.0, which no browser does.
    is_old = request.environ.get("SERVER_PROTOCOL") == "HTTP/1.0"
    if is_old and request.user_agent.string.startswith("Mozilla/"):
        signs.append("its use of HTTP/1.0")
    if signs:
        abort(
            403,
            f"This request came through a proxy, as {signs[0]} shows, and this server has no "
            "login, so it was refused. To serve through a proxy, set GAITDASH_TRUSTED_PROXY to "
            "the proxy's address, such as 127.0.0.1, and restart gaitdash. It then has a login.",
        )


def check_host() -> None:
    """Refuse a foreign `Host`, by which a web page could reach a private server through DNS."""
    chosen = config()
    if chosen.is_private and not is_loopback(request.remote_addr or ""):
        abort(403, "This server is set up for its own machine only.")
    host, _ = _place(f"{request.scheme}://{request.headers.get('Host', '')}")
    if is_loopback(host) or host in chosen.allowed_hosts:
        return
    if chosen.is_private or chosen.allowed_hosts:
        abort(403, "This server does not answer to that name. See GAITDASH_ALLOWED_HOSTS.")


def check_origin() -> None:
    """Refuse a write from another origin, and any request whose `Origin` says it is one."""
    origin = request.headers.get("Origin")
    if origin is None:
        site = request.headers.get("Sec-Fetch-Site", "none")
        foreign = request.method not in ("GET", "HEAD") and site not in ("none", "same-origin")
    else:
        # A proxy may have ended TLS, so the scheme says only which port is the default.
        own = f"{origin.partition(':')[0]}://{request.headers.get('Host', '')}"
        foreign = not _place(origin)[0] or _place(origin) != _place(own)
    if foreign:
        abort(
            403,
            "This request came from another site, so it was refused. A reverse proxy must "
            "pass on the Host header.",
        )


def add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    if response.mimetype not in ("text/css", "text/javascript", "application/javascript"):
        response.headers.setdefault("Cache-Control", "no-store")
    return response


def _place(url: str) -> tuple[str, int | None]:
    try:
        parts = urlsplit(url)
        if "@" in parts.netloc:
            return "", None
        return parts.hostname or "", parts.port or _DEFAULT_PORTS.get(parts.scheme)
    except ValueError:
        return "", None
