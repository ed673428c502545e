import pandas as pd
import pytest
from playwright.sync_api import expect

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
    assert "of 2 strides lie within the range of adult walking" in dashboard.finding()
    dashboard.click("Whole session", "link")
    assert (
        "of 4 strides lie within the range of adult walking in the built-in" in dashboard.finding()
    )
    dashboard.click("Its study", "link")
    assert "The 16 strides of 4 participants" in dashboard.finding()
    assert not dashboard.accessibility_faults()
    assert len(pd.read_csv(dashboard.download("Download these strides", tmp_path))) == 16

    page.locator(".main .scatterlayer .point").last.click(force=True)
    expect(page.get_by_text("1 selected stride against adult walking")).to_be_visible()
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
    page.get_by_label("Cut into").select_option("5")
    expect(page.locator(".finding")).to_contain_text("fall into 5 clusters")

    dashboard.open(page="maturity", session=session, study=walkers.study_id, tab="references")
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
