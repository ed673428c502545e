import pandas as pd

import gaitdash
from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from tests.browser.printing import printed_pages


def test_a_visit_is_compared_with_the_previous_one(dashboard, tmp_path):
    sessions = []
    for visit, speed in enumerate((1.0, 1.3)):
        path = tmp_path / f"visit{visit}.c3d"
        write_trial(path, Person(35, 70, 1.75), "walking", speed_m_s=speed, strides=6)
        sessions.append(dashboard.add_session([path], participant="<b>x</b>"))
        if not visit:
            dashboard.open(page="compare", session=sessions[0])
            assert "Nothing to compare with yet" in dashboard.text()

    dashboard.open(page="compare", session=sessions[1])
    assert "speed rose by 0.3" in dashboard.finding()
    assert "Simulated" in dashboard.finding()
    assert "<b>x</b>" in dashboard.text()

    assert dashboard.page.get_by_role("row", name="Speed (m/s)").inner_text().endswith("Rose")
    assert not dashboard.accessibility_faults()

    page_table = pd.read_csv(dashboard.download("Download CSV", tmp_path))
    table = gaitdash.compare(tmp_path / "visit0.c3d", tmp_path / "visit1.c3d").table
    numbers = table.select_dtypes(["number", "bool"])
    pd.testing.assert_frame_equal(page_table[numbers.columns], numbers)

    dashboard.click("Before-and-after report")
    dashboard.page.get_by_label("Your notes").fill("Walks faster with the brace.")
    pages = printed_pages(dashboard.page.context, dashboard.download("Write the report", tmp_path))
    for said in ("speed rose by 0.3", "Walks faster with the brace.", "Simulated data", "<b>x</b>"):
        assert said in pages[0]

    dashboard.click("Swap A and B", "link")
    assert "speed fell by 0.3" in dashboard.finding()
    chosen = dashboard.page.get_by_role("group", name="Set A").get_by_label("Session")
    assert chosen.input_value() == str(sessions[1])

    chosen.select_option(str(sessions[0]))
    dashboard.wait()
    assert "Nothing to compare with yet" in dashboard.text()


def test_the_tables_dates_order_the_visits(dashboard, tmp_path):
    for name, speed in (("pre", 0.9), ("post", 1.2)):
        path = tmp_path / f"{name}.c3d"
        write_trial(path, Person(35, 70, 1.75), "walking", speed_m_s=speed, strides=6)
    (tmp_path / "study.csv").write_text(
        "Datei;Patient;Besuch;Datum\nPOST.c3d;D;After;01/06/2026\npre.c3d;D;Before;15/01/2026\n"
    )
    dashboard.open(page="compare", session=dashboard.add_session(sorted(tmp_path.iterdir())))
    assert "speed rose by 0.3" in dashboard.finding()
    assert "Before (15 January 2026" in dashboard.text()
    assert "then After (1 June 2026" in dashboard.text()


def test_every_note_on_a_dropped_table_is_shown(dashboard, tmp_path):
    (tmp_path / "a.csv").write_text("side,event,time_s\nleft,contact,1.15\nleft,contact,2.25\n")
    (tmp_path / "study.csv").write_text("file,participant,Weight,GMFCS\na.csv,N,69,II\n")
    dashboard.open(page="study")
    dashboard.drop(sorted(tmp_path.iterdir()))
    dashboard.page.get_by_text('"Weight" (kg)').wait_for(timeout=5000)
