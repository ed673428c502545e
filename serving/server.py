"""Assembles the Flask server that Dash is built on."""

import secrets
from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import Any

from flask import Flask, Response, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from gaitdash.errors import GaitdashError
from gaitdash.workspace import Conflict, Missing, StorageError
from gaitdash.workspace.errors import DISK_FULL
from gaitdash.workspace.files import atomic_file
from serving import downloads, guards, login, uploads
from serving.config import Config
from serving.context import config, secret_path, shared_workspace
from serving.jobs.manager import manager

MAX_REQUEST_BYTES = 64_000_000
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".map": "application/json",
}


class _Server(Flask):
    """Opens the workspace at the first request, so that importing the app touches no disk."""

    def wsgi_app(self, environ: Any, start_response: Any) -> Iterable[bytes]:
        if not self.secret_key:
            with self.app_context():
                self.secret_key = _secret_key()
        return super().wsgi_app(environ, start_response)


def create_server() -> Flask:
    """Return a server whose guards also cover every route that is added to it later."""
    server = _Server(__name__, static_folder=None)
    server.config.update(GAITDASH=Config.from_environment(), MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES)
    server.before_request(guards.check_proxy)
    server.before_request(guards.check_host)
    server.before_request(guards.check_origin)
    login.install(server)
    server.after_request(guards.add_headers)
    server.after_request(_fix_media_type)  # Flask calls the later one first.
    server.add_url_rule("/healthz", "healthz", _health)
    server.register_blueprint(uploads.routes)
    server.register_blueprint(downloads.routes)
    server.register_error_handler(GaitdashError, _refused)
    server.register_error_handler(HTTPException, _http_error)
    return server


def dash_options() -> dict[str, Any]:
    """Return the arguments that fit `Dash` to this server."""
    return {
        "background_callback_manager": manager(),
        # Waitress takes the prefix off a request, unless the proxy already has.
        "routes_pathname_prefix": "/",
        "requests_pathname_prefix": config().url_prefix + "/",
        "serve_locally": True,
        "shared_storage": None,
        "enable_mcp": False,
    }


def _secret_key() -> str:
    """Return the key that signs cookies. It is kept, so that logins outlast a restart."""
    path = secret_path()
    with shared_workspace().database.write():
        if not path.exists():
            with atomic_file(path) as out:
                out.write(secrets.token_hex(32).encode())
        return path.read_text(encoding="ascii")


def _fix_media_type(response: Response) -> Response:
    """Python takes media types from Windows' registry, where ".js" may well be plain text."""
    is_static = request.path.startswith(("/assets/", "/_dash-component-suites/"))
    fixed = _MEDIA_TYPES.get(PurePosixPath(request.path).suffix)
    if is_static and fixed and response.status_code in (200, 206, 304):
        response.mimetype = fixed
    return response


def _health() -> ResponseReturnValue:
    try:
        shared_workspace().database.revision()
    except StorageError:
        return _answer("The database cannot be reached.", 503)
    return Response("ok\n", mimetype="text/plain")


def _refused(error: GaitdashError) -> Response:
    statuses = {Missing: 404, Conflict: 409, StorageError: 503}
    return _answer(str(error), 507 if str(error) == DISK_FULL else statuses.get(type(error), 400))


def _http_error(error: HTTPException) -> Response:
    return _answer(error.description or error.name, error.code or 500)


def _answer(sentence: str, status: int) -> Response:
    return Response(sentence, status, mimetype="text/plain")
