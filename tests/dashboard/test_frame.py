"""The frame's behaviour that needs no browser."""

import json
import re
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qsl

import pytest
from plotly.io.json import to_json_plotly

import serving
from callbacks.shell import actions, settings, values
from callbacks.shell.render import window_of
from gaitdash.errors import NotAvailable
from gaitdash.figures import theme
from gaitdash.pipeline.settings import Settings
from gaitdash.workspace import Workspace
from layouts.pages import PAGES, Page
from layouts.parts import not_available
from layouts.shell.screen import screen
from layouts.shell.settings import sections, settings_panel, texts_in_force
from layouts.view import View

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with (
        Workspace(tmp_path_factory.mktemp("lab")) as workspace,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setattr(serving, "workspace", lambda: workspace)
        yield workspace


@pytest.fixture(scope="module")
def place(lab, data):
    files = [data / "running" / name for name in ("RBDS018runT35.c3d", "RBDS018static.c3d")]
    [session] = lab.uploads.add(files).session_ids
    return {"page": "stability", "session": session}


def text_of(component):
    return json.dumps(json.loads(to_json_plotly(component)), ensure_ascii=False)


def with_layout(monkeypatch, layout):
    monkeypatch.setattr(Page, "module", SimpleNamespace(layout=layout))


def test_a_page_waits_for_a_job_once_and_is_then_served_from_the_cache(lab, place, monkeypatch):
    with_layout(monkeypatch, lambda view: view.result("spatiotemporal").finding)
    lab.cache.clear()
    assert screen(View(place, report=None)).page is None
    stages = []
    screen(View(place, report=lambda stage, _share: stages.append(stage)))
    assert [stage.split()[0] for stage in stages] == [
        "Reading",
        "Reading",
        "Finding",
        "Spatiotemporal",
    ]
    assert screen(View(place, report=None)).page is not None


def test_a_page_that_breaks_keeps_its_header_and_strip(place, monkeypatch):
    with_layout(monkeypatch, lambda view: 1 / 0)
    shown = screen(View(place))
    assert "failed unexpectedly (ZeroDivisionError)" in text_of(shown.page)
    assert "RBDS018runT35" in text_of(shown.header)
    assert len(shown.strip["marks"]) > 70


def test_the_strip_is_sent_again_only_if_it_differs(place, monkeypatch):
    with_layout(monkeypatch, lambda view: None)
    shown = screen(View(place)).strip_key
    assert screen(View(place), shown_strip=shown).strip is None
    left = screen(View(place | {"side": "left"}), shown_strip=shown).strip
    assert {mark["side"] for mark in left["marks"]} == {"left"}


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("session", ["", "999", "x"])
def test_every_page_copes_without_a_session(lab, page, session):
    assert "failed unexpectedly" not in text_of(
        screen(View({"page": page, "session": session})).page
    )


def test_a_missing_value_or_trial_offers_its_control(place):
    panel = text_of(not_available(View(place), NotAvailable("No height.", ("height_m", "files"))))
    assert "Height (m)" in panel
    assert "Add files" in panel
    assert "no trial named gone" in text_of(screen(View(place | {"trial": "gone"})).page)


def test_the_documented_page_runs(place):
    document = (ROOT / "docs" / "dashboard-parts.md").read_text(encoding="utf-8")
    page = {}
    exec(re.search(r"```python\n(.*?)```", document, re.S)[1], page)
    shown = text_of(page["layout"](View(place | {"side": "left", "measure": "stance_pct"})))
    assert "Stance by stride" in shown
    assert "||left|" in shown
    assert "||right|" not in shown


@pytest.mark.parametrize("section", sections())
def test_a_settings_form_gives_back_the_values_that_it_shows(place, section):
    texts = texts_in_force(View(place), section)
    typed = Settings({f"{section}.{key}": text for key, text in texts.items() if text})
    assert typed[section] == Settings()[section]
    form = text_of(settings_panel(View(place), section))
    assert all(f'"name": "{key}"' in form for key in texts)


@pytest.mark.parametrize("text", ["", "tall", "nan", "inf", "178", "-1.7"])
def test_an_impossible_value_is_refused_at_its_field(lab, place, text):
    with pytest.raises(values.FieldError):
        values.store(View(place), "height_m", text, "session")
    assert lab.sessions.get(place["session"]).given.height_m is None


def test_links_keep_the_trial_but_not_another_pages_options():
    view = View({"page": "files", "session": 3, "trial": "a&b", "tab": "x"})

    def query(**changes):
        return dict(parse_qsl(view.href(**changes)[1:]))

    assert query(page="sessions") == {"page": "sessions", "session": "3", "trial": "a&b"}
    assert query(session=4) == {"page": "files", "session": "4", "tab": "x"}


def test_a_zoom_is_read_in_both_of_plotlys_forms():
    assert window_of({"xaxis2.range[0]": 1, "xaxis2.range[1]": 2}) == (1, 2)
    assert window_of({"xaxis.range": [3, 4]}) == (3, 4)
    assert window_of({"yaxis.range[0]": 1, "yaxis.range[1]": 2}) is None


def test_dark_mode_swaps_the_figures_colours():
    sheet = (ROOT / "assets" / "charts.css").read_text(encoding="utf-8")
    for colour in (theme.INK, theme.GRID, theme.AXIS, theme.PAPER, *theme.SIDE_COLOURS.values()):
        assert f"stroke: rgb{tuple(bytes.fromhex(colour[1:]))}" in sheet


def test_on_the_study_page_the_settings_are_the_studys(lab, monkeypatch):
    for module in (actions, settings):
        monkeypatch.setattr(module, "set_props", lambda *_: None)
    study = lab.studies.create("Runners")
    view = View({"page": "study", "study": study})
    shown = texts_in_force(view, "stiffness")
    settings.store(view, _section="stiffness", _shown=shown, _seen={}, **shown | {"max_lag": "9"})
    assert lab.studies.get(study).settings == {"stiffness.max_lag": "9"}


def test_every_callback_module_loads_and_every_named_action_exists():
    modules = [p.relative_to(ROOT).with_suffix("") for p in ROOT.glob("callbacks/**/[a-z]*.py")]
    for module in modules:
        import_module(".".join(module.parts))
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("layouts/**/*.py"))
    named = re.findall(r'(?:\bform\(|\bcalls\(|action_button\(\s*"[^"]*",)\s*"(\w+\.\w+)"', source)
    assert len(named) > 10
    assert set(named) <= set(actions._ACTIONS)
