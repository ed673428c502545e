from playwright.sync_api import expect

from gaitdash.workspace import Workspace
from tests.workspace.erasing import HERS, HIS, assert_gone, sort_in_the_grid


def test_an_erasure_says_which_file_stays_and_who_has_it(dashboard, server, tmp_path):
    files = {"Zelda/a.c3d": HERS, "Zelda/wand.c3d": "calibration", "Bert/b.c3d": HIS}
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(content)
    dropped = dashboard.add_session((name, tmp_path / name) for name in files)
    dashboard.add_session([tmp_path / "Zelda/wand.c3d"], participant="Cleo")
    with Workspace(server.folder) as workspace:
        sort_in_the_grid(workspace, dropped)
        dashboard.open(find="a zelda new study")
        dashboard.click("Delete Zelda")
        dashboard.open(tab="deleted", find="a zelda new study")
        dashboard.click("Erase…")
        dashboard.page.get_by_label("To confirm").fill("Zelda")
        dashboard.click("Erase for good")
        dialog = dashboard.page.get_by_role("dialog", name="Erased, but something stays")
        expect(dialog).to_contain_text("wand.c3d stays, because the session Cleo /")
        dashboard.click("Done")
        expect(dialog).to_be_hidden()
        assert_gone(workspace)
