"""The pages, in the order of the navigation.

A page is `layouts/<name>` with `layout(view: View)`, which returns a component or a list of
them, and optionally `callbacks/<name>.py`. The layout is called again whenever the URL or the
stored data changes. It reads results from the view as if they were all there: the frame runs
what is missing in the background, and shows a `GaitdashError` as a panel.

A module may set `ANALYSES`, the names of all that it reads for the trials shown. The page then
appears a little sooner, since the job need not run the layout to find them. A function
`compute(view)` does the same for a page that reads more. A function `later(view)` builds the one
part that the page does not wait for: see `parts.later`.
"""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

THIS_VISIT, CHECK_DATA, ACROSS_VISITS = "This visit", "Check data", "Across visits"


@dataclass(frozen=True)
class Page:
    """A page that is `of_trials` has the values of its trial or condition above it."""

    name: str
    title: str
    group: str
    of_trials: bool = True

    @property
    def pools(self) -> bool:
        """Whether it can show all the trials of a condition together."""
        return self.name not in ("channels", "events")

    @property
    def by_side(self) -> bool:
        """Whether the side switch changes what the page shows."""
        return self.of_trials and self.name != "channels"

    @property
    def module(self) -> ModuleType:
        return import_module(f"layouts.{self.name}")


PAGES = {
    page.name: page
    for page in (
        Page("sessions", "Sessions", "", of_trials=False),
        Page("overview", "Overview", THIS_VISIT),
        Page("joints", "Joints", THIS_VISIT),
        Page("stiffness", "Stiffness", THIS_VISIT),
        Page("synergies", "Synergies", THIS_VISIT),
        Page("coordination", "Coordination", THIS_VISIT),
        Page("stability", "Stability", THIS_VISIT),
        Page("force", "Force", THIS_VISIT),
        Page("maturity", "Maturity", THIS_VISIT, of_trials=False),
        Page("files", "Files", CHECK_DATA, of_trials=False),
        Page("channels", "Channels", CHECK_DATA),
        Page("events", "Events", CHECK_DATA),
        Page("compare", "Compare", ACROSS_VISITS, of_trials=False),
        Page("study", "Study", ACROSS_VISITS, of_trials=False),
    )
}

HOME = "sessions"
FIRST_RESULTS = "overview"
"""Where a session opens."""
