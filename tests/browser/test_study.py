import io
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

import gaitdash
from gaitdash.workspace import Workspace
from tests.browser.driver import ROOT
from validation.emg_studies import Walk, write_study


@pytest.fixture
def study_folder(data, tmp_path):
    """Three runners at two speeds, a file that cannot be read, and one that is missing."""
    table = pd.read_csv(data / "running/trials.csv")
    table = table[table.participant.isin(["R02", "R03", "R05"]) & (table.speed_m_s != 3.5)]
    for name in table.file:
        (tmp_path / name).write_bytes((data / "running" / name).read_bytes())
    (tmp_path / "broken.c3d").write_bytes(b"")
    faulty = pd.DataFrame({"file": ["broken.c3d", "absent.c3d"], "participant": "R05"})
    table = pd.concat([table, faulty]).replace({"R02": "<b>R02</b>"})
    table.to_csv(tmp_path / "trials.csv", index=False)
    return tmp_path


def test_a_researcher_imports_tests_and_exports_a_study(dashboard, study_folder, tmp_path_factory):
    page, archive = dashboard.page, tmp_path_factory.mktemp("drop") / "Three runners.zip"
    with zipfile.ZipFile(archive, "w") as packed:
        for file in study_folder.iterdir():
            packed.write(file, file.name)
    dashboard.open(page="study")
    dashboard.drop([archive], wait=False)
    expect(page.get_by_text("row 12: absent.c3d is not among the files")).to_be_visible()
    dashboard.wait()
    assert "of 6 trials" in dashboard.finding()
    assert "<b>R02</b>" in dashboard.text()
    page.locator(".mantine-Notification-root").get_by_label("Close").click()
    dashboard.click("1 not analysed", "link")
    assert "broken.c3d is empty" in dashboard.text()

    dashboard.click("Mixed models", "link")
    shown = page.get_by_role("row", name="Per m/s of speed").get_by_role("cell").all_inner_texts()
    with zipfile.ZipFile(dashboard.download("Export tables", archive.parent)) as tables:
        exported = pd.read_csv(io.BytesIO(tables.read("mixed_models.csv")))
    slope = exported.query("outcome == 'k_peak_n_m' and term == 'speed_m_s'").iloc[0]
    assert float(shown[2]) == pytest.approx(slope.estimate / 1000, rel=5e-3)

    dashboard.click("Report")
    report = dashboard.download("Write the report", archive.parent).read_text(encoding="utf-8")
    assert "Mixed model, all speeds" in report
    assert "&lt;b&gt;R02&lt;/b&gt;" in report

    from_python = gaitdash.analyze(
        table=study_folder / "trials.csv",
        only="statistics",
        settings={"statistics.measures": "k_peak_n_m"},
    )
    ours = from_python.tables["mixed_models"]
    assert exported.estimate[: len(ours)].to_numpy() == pytest.approx(ours.estimate, rel=1e-9)

    out = archive.parent / "results"
    command = [sys.executable, "-m", "gaitdash", "analyze", "--table", study_folder / "trials.csv"]
    command += ["--only", "statistics", "--set", "statistics.measures=k_peak_n_m", "--out", out]
    ended = subprocess.run([*command, "--no-cache"], cwd=ROOT, capture_output=True, check=False)
    assert b"broken.c3d" in ended.stdout + ended.stderr
    from_command = pd.read_csv(out / "mixed_models.csv")
    assert from_command.estimate.to_numpy() == pytest.approx(ours.estimate, rel=1e-9)

    study = dashboard.place()["study"]
    dashboard.drop([archive])
    assert dashboard.place()["study"] == study
    assert "3 sessions, 6 trials analysed" in dashboard.text()


def type_in(page, heading, text):
    column = page.get_by_role("columnheader", name=heading).get_attribute("col-id")
    page.locator(f'[row-index="1"] [col-id="{column}"]').click()
    page.locator(".ag-cell-inline-editing input").fill(text)


def test_a_table_is_filled_in_on_the_page(dashboard, server, tmp_path):
    page, files = dashboard.page, [tmp_path / f"grid{number}_walk.csv" for number in (1, 2)]
    for file in files:
        file.write_text(file.name)
    dashboard.open(page="study")
    dashboard.drop(files)

    def type_height(text):
        type_in(page, "Height", text)
        page.get_by_role("button", name="Import the study").click()

    type_height("175")
    expect(page.get_by_role("main")).to_contain_text("row 3: Height of 175 m is not possible")
    type_height("1.75")
    expect(page.get_by_role("main")).to_contain_text("2 sessions")
    dashboard.wait()
    with Workspace(server.folder) as workspace:
        last = workspace.studies.get(int(dashboard.place()["study"])).session_ids[-1]
        session = workspace.sessions.get(last)
    assert (session.participant, session.given.height_m) == ("grid2", 1.75)

    page.get_by_role("link", name="Table", exact=True).click()
    type_in(page, "Group", "control")
    page.get_by_role("button", name="Save the table").click()
    expect(page.get_by_text("Saved the table.")).to_be_visible()
    with Workspace(server.folder) as workspace:
        assert workspace.sessions.get(last).covariates == {"group": "control"}

    dashboard.wait()
    dashboard.click("Manage")
    dashboard.click("Take out")
    expect(page.get_by_role("main")).to_contain_text("1 session")
    page.get_by_role("dialog").get_by_role("textbox", name="Name").fill("../x")
    dashboard.click("Rename")
    expect(page.get_by_role("heading", name="../x")).to_be_visible()
    dashboard.click("Manage")
    dashboard.click("Remove the study")
    expect(page.get_by_role("heading", name="Import a study")).to_be_visible()


def test_the_width_of_a_matched_synergy_is_compared_by_group(dashboard, tmp_path):
    walks = [Walk(f"E{who}", {"group": "ab"[who % 2]}, 16 * (who % 2)) for who in range(8)]
    write_study(tmp_path, walks, 4)
    dashboard.open(page="study")
    dashboard.drop([tmp_path])
    dashboard.wait()
    dashboard.open(page="study", study=dashboard.place()["study"], tab="synergies")
    dashboard.click("Synergy 2 (push-off)", "link")
    assert "Burst width (FWHM) of synergy 2 (push-off) averages" in dashboard.finding()
    assert "It differs by group" in dashboard.text()
