"""Errors whose message is a sentence for the user: what happened and what to do."""


class GaitdashError(Exception):
    """Bad input or a refused request. Anything else that is raised is a bug."""


class UsageError(GaitdashError):
    """An argument, a setting or a typed-in value is wrong."""


class ReadError(GaitdashError):
    """A file cannot be read. The message names the file and the cause.

    `asks` lists the fields of `ReadOptions` that would let it be read.
    """

    def __init__(self, message: str, asks: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.asks = asks


class NotAvailable(GaitdashError):
    """The data does not allow an analysis.

    `needs` names what would supply it, so that a page can offer the control: a field of
    `Body`, "speed_m_s", "events", "channels", "files", "settings", or "left_out" for a trial
    that the user left out. It is empty when nothing would.
    """

    def __init__(self, message: str, needs: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.needs = needs
