from playwright.sync_api import expect

from gaitdash.export.report import report_html
from gaitdash.pipeline.cache import DiskCache
from gaitdash.pipeline.intake import source_file
from gaitdash.pipeline.specs import SessionSpec, TrialSpec
from gaitdash.pipeline.study import StudyRun
from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from tests.browser.printing import printed_pages, without_grids


def test_a_running_visit_prints_in_a_few_whole_pages(dashboard, running_session, context, tmp_path):
    dashboard.open(page="stiffness", session=running_session)
    stiffness = dashboard.finding().split(" (")[0]
    dashboard.page.get_by_text("Export", exact=True).click()
    dashboard.click("Report")
    dashboard.page.get_by_label("Replace names with codes").check()
    report = dashboard.download("Write the report", tmp_path)
    assert report.name == "report.html"

    pages = printed_pages(context, report)
    assert len(without_grids(pages)) <= 6
    assert stiffness in pages[0]
    assert all("P01" in page and "RBDS" not in page and "Runner" not in page for page in pages)


def test_page_one_holds_the_summary_of_six_conditions_and_long_notes_run_on(context, tmp_path):
    write_trial(path := tmp_path / "walk.c3d", Person(30, 70, 1.75), "walking", strides=3)
    files = (source_file(path, path.name),)
    aids = ("a cane", "two crutches", "a rollator", "shoes", "an ankle-foot orthosis", "no aid")
    trials = [TrialSpec(f"walk{k}", files, f"Walking with {aid}") for k, aid in enumerate(aids)]
    run = StudyRun([SessionSpec("Ada", "first", tuple(trials))], DiskCache(), only=["kinematics"])
    report = tmp_path / "report.html"
    for lines, last_on in ((4, 0), (60, 1)):
        notes = "Walks unaided.\n" * lines + "Review in May."
        report.write_text(report_html(run, notes=notes), encoding="utf-8")
        pages = printed_pages(context, report)
        assert all(part in pages[0] for part in ("Knee flexion", "Findings", "Walks unaided."))
        assert "Review in May." in pages[last_on]
        assert "Projected joint angles." not in pages[0]
        assert "Projected joint angles." in pages[1]


def test_the_dialog_names_what_is_left_out_and_leads_to_the_overview(dashboard, tmp_path):
    for number, speed_m_s in enumerate((1.2, 1.3)):
        path = tmp_path / f"walk{number}.c3d"
        write_trial(path, Person(30, 70, 1.75), "walking", speed_m_s=speed_m_s, strides=3)
    dashboard.open(page="overview", session=dashboard.add_session(tmp_path.glob("*.c3d")))
    dashboard.click("Use walk1", role="checkbox")
    dashboard.go("Joints")
    dashboard.page.get_by_text("Export", exact=True).click()
    dashboard.click("Report")
    expect(dashboard.page.get_by_role("dialog")).to_contain_text("Left out: walk1.")
    assert not dashboard.accessibility_faults()
    dashboard.click("Choose the trials on the Overview", role="link")
    assert dashboard.place()["page"] == "overview"
    expect(dashboard.page.get_by_role("dialog")).to_have_count(0)
