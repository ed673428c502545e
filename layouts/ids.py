"""The ids of the frame's components. The scripts in assets/ use the same strings."""


class Shell:
    VIEW = "shell-view"
    """A store of what is on the screen. Take it as `State`, and pass it to `View.of`."""
    SELECTION = "shell-selection"
    """A store of the selected stride keys, for what only the server can draw."""

    REQUEST = "shell-request"
    COMMAND = "shell-command"
    PAGE = "shell-page"
    VISIT = "shell-visit"
    HEADER = "shell-header"
    STRIP = "shell-strip-marks"
    DIALOG = "shell-dialog"
    DRAWER = "shell-drawer"
    TOASTS = "shell-toasts"
    DOWNLOAD = "shell-download"


class Channel:
    """The stores through which the browser asks for one kind of work and hears of its end."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.request = f"{name}-request"
        self.result = f"{name}-result"
        self.running = f"{name}-running"
        self.progress = f"{name}-progress"
        self.cancel = f"{name}-cancel"


ACTION = Channel("action")
JOB = Channel("job")
"""An action that takes long."""
ANALYSIS = Channel("analysis")
"""What the open page waits for."""
AHEAD = Channel("ahead")
"""The rest of the session, so that the other pages open at once."""
CHANNELS = (ACTION, JOB, ANALYSIS, AHEAD)
