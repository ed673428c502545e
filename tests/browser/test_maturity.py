import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitdash.recording.corrections import Given
from gaitdash.simulate.demo import VISITS
from gaitdash.simulate.laboratory import write_trial
from gaitdash.workspace import Workspace

# Point at the middle of the highlight, and let Plotly say which stride lies there.
_RING_IS_ON = """(stride) => {
    const box = document.querySelector(".linked-overlay .ring")?.getBoundingClientRect();
    if (!box) return false;
    const at = { clientX: box.x + box.width / 2, clientY: box.y + box.height / 2, bubbles: true };
    document.querySelector("#scene canvas").dispatchEvent(new MouseEvent("mousemove", at));
    return document.querySelector(".hovertext")?.textContent.includes(stride);
}"""


@pytest.fixture
def walkers(server, data, tmp_path):
    """The receipt of a study of four adults."""
    table = pd.read_csv(data / "walking-adults/trials.csv", dtype=str)
    table = table[table["participant"].isin(["2014022", "2014025", "2014030", "2014031"])]
    table.to_csv(tmp_path / "trials.csv", index=False)
    files = [tmp_path / "trials.csv", *(data / "walking-adults" / name for name in table["file"])]
    with Workspace(server.folder) as workspace:
        return workspace.uploads.add(files, study="Walkers")


def test_a_study_is_mapped_frozen_and_used_for_a_session(dashboard, walkers, tmp_path):
    page = dashboard.page
    dashboard.open(page="maturity", session=walkers.session_ids[0])
    assert dashboard.finding().startswith("Both legs lie within")
    assert "Distance to adults means little here" in dashboard.finding()
    assert "This visit" in page.locator(".main .legend").first.text_content()
    assert page.get_by_role("link", name="Its study").get_attribute("aria-current")
    dashboard.click("This condition", "link")
    assert "Both legs lie within the range of adult walking" in dashboard.finding()
    assert page.get_by_role("row").filter(has_text="Deviation").count() == 1
    dashboard.click("Whole session", "link")
    assert page.get_by_role("row").filter(has_text="Deviation").count() == 2
    dashboard.click("Its study", "link")
    assert not dashboard.accessibility_faults()
    assert len(pd.read_csv(dashboard.download("Download these strides", tmp_path))) == 16

    page.locator(".main .scatterlayer .point").first.click(force=True)
    expect(page.get_by_text("1 selected stride against adults")).to_be_visible()
    expect(page.get_by_text("Knee flexion", exact=True)).to_be_visible()
    session, trial, side, _ = dashboard.selection()[0].split("|")

    dashboard.click("3D", "link")
    page.wait_for_function(_RING_IS_ON, arg=f"{trial}{side.title()} stride ", polling=100)
    dashboard.click("Open its trial", "link")
    assert {
        "page": "overview",
        "session": session,
        "trial": trial,
    }.items() <= dashboard.place().items()

    dashboard.open(page="maturity", study=walkers.study_id, tab="clusters")
    assert "The 16 strides of 4 participants" in dashboard.finding()
    page.get_by_label("Cut into").select_option("5")
    expect(page.locator(".finding")).to_contain_text("fall into 5 clusters")

    dashboard.open(page="maturity", session=session, scope="session", tab="references")
    page.get_by_label("Name of the reference").fill("<i>Ours</i>")
    dashboard.click("Freeze")
    expect(page.get_by_role("main")).to_contain_text("Walking: 4 adults")

    exported = dashboard.download("Export", tmp_path)
    dashboard.click("Delete")
    dashboard.click("Delete")
    assert "<i>Ours</i>" not in dashboard.text()
    dashboard.choose("Import a reference", exported)
    page.get_by_title("Use <i>Ours</i>").click()
    dashboard.wait()
    dashboard.click("Map", "link")
    assert "in the reference “<i>Ours</i>”" in dashboard.finding()


def test_a_patient_s_named_feature_leads_to_its_curve(dashboard, data):
    session = dashboard.add_session([data / "formats/c3d-parser_RCH.08.c3d"])
    dashboard.open(page="maturity", session=session)
    assert "Both legs lie outside" in dashboard.finding()
    named = dashboard.page.get_by_role("listitem").filter(has_text="range of pelvis elevation")
    named.first.get_by_role("link", name="Show its curve").click()
    expect(dashboard.page.get_by_text("Pelvis elevation (°)")).to_be_visible()
    assert not dashboard.accessibility_faults()


def charts(dashboard):
    """Return the title and box of each chart."""
    figures = dashboard.page.get_by_role("figure").all()
    return {own.get_attribute("aria-label"): own.bounding_box() for own in figures}


def add_walk(dashboard, folder, visit, study_id=None):
    path = folder / visit.file_name("walk")
    write_trial(path, visit.person, "walking", strides=3, overground=True)
    session = dashboard.add_session([path], participant=visit.participant)
    with Workspace(dashboard.server.folder) as workspace:
        workspace.sessions.edit(session, None, given=Given(age_years=visit.person.age_years))
        workspace.sessions.set_study(session, study_id)
    return session


def add_contacts(dashboard, folder, stride_s):
    """A session of 80 contacts of one foot, with strides that alternate by 2%."""
    rows = (f"left,contact,{stride_s * (k + 0.02 * (k % 2)):.3f}" for k in range(80))
    (folder / "events.csv").write_text("\n".join(["side,event,time_s", *rows]))
    return dashboard.add_session([folder / "events.csv"], participant="Contacts")


def test_a_lone_child_has_growth_charts_beside_the_map_and_an_adult_has_none(dashboard, tmp_path):
    dashboard.open(page="maturity", session=add_walk(dashboard, tmp_path, VISITS[7]))
    boxes = charts(dashboard)
    on_map, growth = boxes["Strides on the map of adult walking"], boxes["Growth charts"]
    assert growth["x"] > on_map["x"] + on_map["width"]
    assert max(on_map["y"], growth["y"]) < 450
    dashboard.select_in_strip(2)
    expect(dashboard.page.get_by_text("2 selected strides against adults")).to_be_visible()
    assert dashboard.highlighted()[0] == 2

    dashboard.open(page="maturity", session=add_walk(dashboard, tmp_path, VISITS[1]))
    assert "Strides on the map of adult walking" in charts(dashboard)
    assert "Growth" not in dashboard.text()


def test_the_overview_s_card_adds_growth_to_the_verdict_where_it_stands_out(dashboard, tmp_path):
    session = add_walk(dashboard, tmp_path, VISITS[7])
    card = dashboard.page.locator(".analysis-cards .card").last
    for age_years, stands_out in ((9, False), (2, True)):
        with Workspace(dashboard.server.folder) as workspace:
            workspace.sessions.edit(session, None, given=Given(age_years=age_years))
        dashboard.open(page="maturity", session=session)
        verdict = dashboard.page.locator(".finding > p").inner_text()
        dashboard.go("Overview")
        expect(card).to_contain_text(verdict)
        assert ("step length" in card.inner_text().lower()) == stands_out


def test_contacts_alone_give_growth_charts_and_a_card_on_the_overview(dashboard, tmp_path):
    page = dashboard.page
    dashboard.open(page="maturity", session=add_contacts(dashboard, tmp_path, stride_s=1.6))
    page.get_by_label("Age (years)").fill("5")
    dashboard.click("Save")
    assert list(charts(dashboard)) == ["Growth charts"]
    assert "The stride map is not available" in dashboard.text()
    finding = dashboard.finding()
    assert "cadence" in finding.lower() and "below" in finding
    assert not dashboard.accessibility_faults()
    dashboard.go("Overview")
    expect(page.locator(".analysis-cards")).to_contain_text(finding)


def test_a_large_study_follows_the_session_and_one_without_a_map_gives_way(dashboard, tmp_path):
    page = dashboard.page
    with Workspace(dashboard.server.folder) as workspace:
        study = workspace.studies.create("Large")
        for number in range(20):
            workspace.sessions.set_study(workspace.sessions.create(f"P{number}"), study)
    child = add_walk(dashboard, tmp_path, VISITS[6], study)
    dashboard.open(page="maturity", session=child)
    assert "Its study has no map of its own" in dashboard.finding()
    for visit in VISITS[1:3]:
        add_walk(dashboard, tmp_path, visit, study)
    dashboard.open(page="maturity", session=child)
    assert "Its study's map follows" in dashboard.finding()
    assert list(charts(dashboard)) == ["Strides on the map of adult walking", "Growth charts"]

    page.evaluate("window.lookAhead = true; gaitdash.refresh()")
    try:
        expect(page.get_by_role("figure", name="Stride map")).to_be_visible()
    finally:
        page.evaluate("window.lookAhead = false")
    assert "by itself" not in dashboard.finding()
    dashboard.select_in_strip(2)
    expect(page.get_by_text("2 selected strides against adults")).to_be_visible()
    assert dashboard.highlighted()[0] == 2

    dashboard.open(page="maturity", session=child, strides="all")
    assert "Strides on the map of adult walking" in charts(dashboard)
    dashboard.open(page="maturity", study=study)
    expect(page.get_by_text("Simulated data", exact=True)).to_be_visible()


def test_a_lone_child_is_shown_on_a_frozen_study_among_those_of_their_age(dashboard, tmp_path):
    page = dashboard.page
    with Workspace(dashboard.server.folder) as workspace:
        study = workspace.studies.create("Growing")
    for visit in VISITS[:8]:
        add_walk(dashboard, tmp_path, visit, study)
    child = add_walk(dashboard, tmp_path, VISITS[12])
    dashboard.open(page="maturity", session=child, tab="references")
    page.get_by_label("Name of the reference").fill("Ours")
    dashboard.click("Freeze")
    page.get_by_title("Use Ours").click()
    dashboard.wait()
    dashboard.click("Map", "link")
    assert "frozen study" in dashboard.finding()
    assert "Distance to adults is" in dashboard.finding()
    (_, on_map), (peers, beside), (growth, _) = charts(dashboard).items()
    assert (peers, growth) == ("Among the frozen study's children", "Growth charts")
    assert beside["y"] == pytest.approx(on_map["y"], abs=10) and on_map["y"] < 450
