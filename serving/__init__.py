"""The web server under the dashboard: guards, login, uploads and background jobs.

app.py builds on `create_server` and `dash_options`, and serves with `run`. Callbacks and jobs
reach the data through `workspace`.
"""

from serving.context import current_user_name, workspace
from serving.downloads import archive_url
from serving.jobs.manager import (
    QUEUE_ID,
    erase_leftovers,
    erase_participant,
    erase_session,
    user_error,
)
from serving.server import create_server, dash_options
from serving.start import run, work

__all__ = [
    "QUEUE_ID",
    "archive_url",
    "create_server",
    "current_user_name",
    "dash_options",
    "erase_leftovers",
    "erase_participant",
    "erase_session",
    "run",
    "user_error",
    "work",
    "workspace",
]
