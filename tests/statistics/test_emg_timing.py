"""FWHM and CoA of matched synergies and of muscles, against group, visit and age."""

import pandas as pd
import pytest

import gaitdash
from validation.emg_studies import Walk, write_study

QUICK = {"synergies.bootstrap": 0, "synergies.max_synergies": 6}


@pytest.fixture(scope="module")
def analyse(tmp_path_factory):
    """Patients' push-off is 12% wider, and everyone's late swing is 7% later at the second visit.

    The later visit is listed first. Three more people each come once, with something amiss.
    """
    folder = tmp_path_factory.mktemp("study")
    walks = [
        Walk(
            f"P{who}",
            {"group": "ab"[who % 2], "session": f"202{visit}-03-01", "age_years": 3 + visit},
            wider_pct=12 * (who % 2),
            later_pct=7 * visit,
        )
        for who in range(8)
        for visit in (1, 0)
    ]
    walks += [
        Walk("Merged", merged=True),
        Walk("Lacking", lacks="soleus"),
        Walk("Noise", noise=True),
    ]
    table = write_study(folder, walks, 4)

    def analyse(measures):
        settings = QUICK | {"statistics.measures": measures}
        return gaitdash.analyze(
            table=table, only="statistics", settings=settings, cache=folder / "cache"
        )

    return analyse


@pytest.fixture(scope="module")
def results(analyse):
    return analyse("fwhm_pct,coa_pct")


def test_a_wider_burst_is_found_in_its_synergy_and_muscles_only(results):
    tests = results.tables["group_tests"].query("factor == 'group'").set_index("outcome")
    clear = tests[tests.p_finding < 0.05]
    calf = ("synergy_2", "soleus", "gastrocnemius_medialis", "gastrocnemius_lateralis")
    assert set(clear.index) == {f"{name}_fwhm_pct" for name in calf}
    assert clear.estimate.to_numpy() == pytest.approx(-12, abs=4)


def test_a_later_burst_is_found_across_foot_contact_by_visit_and_age(results):
    own = "outcome == 'synergy_4_coa_pct'"
    visit = results.tables["group_tests"].query(f"{own} and factor == 'visit'").iloc[0]
    assert (visit.participants, visit.estimate) == (8, pytest.approx(-7, abs=1.5))
    assert visit.p_finding < 0.01
    means = results.tables["group_means"].query(f"{own} and factor == 'visit'")["mean"]
    assert means.tolist() == pytest.approx([96, 3], abs=1.5)
    said = results.tables["statistics"].query(own).set_index("test").finding
    assert "rises by" in said["Against age, within participants"]


def test_odd_sessions_are_left_out_only_of_what_they_lack(results):
    people = results.tables["mixed_models"].groupby("outcome").participants.first()
    assert people["tibialis_anterior_fwhm_pct"] == 10
    assert people["soleus_fwhm_pct"] == 9
    numbers = results.tables["group_synergies"].groupby("participant").own_n_synergies.first()
    assert (numbers["Merged"], numbers["P0"]) == (3, 4)
    assert "group's number fit Merged" in str(results.summary)
    assert "Noise" not in numbers
    assert "Noise (no usable EMG)" in str(results.summary)


def test_one_burst_has_the_same_p_value_alone_as_among_all(analyse, results):
    alone = analyse("synergy_2_fwhm_pct").tables["group_tests"]
    among = results.tables["group_tests"].query("outcome == 'synergy_2_fwhm_pct'")
    assert alone.p_finding.tolist() == pytest.approx(among.p_finding.tolist())
    assert alone.p_finding.min() > 2 * alone.p.min()


def test_an_unknown_name_is_told_what_there_is(analyse):
    assert "Did you mean soleus?" in str(analyse("solues").summary)


def test_real_muscles_are_tested_where_trials_are_too_short_for_synergies(data, tmp_path):
    table = pd.read_csv(data / "walking-adults/trials.csv")
    table = table[table.participant.isin(table.participant.unique()[1:4])]
    for name in table.file:
        (tmp_path / name).write_bytes((data / "walking-adults" / name).read_bytes())
    table.to_csv(tmp_path / "trials.csv", index=False)
    results = gaitdash.analyze(
        table=tmp_path / "trials.csv",
        only="statistics",
        settings={"statistics.measures": "coa_pct"},
    )
    means = results.tables["group_means"].groupby("outcome")["mean"].mean()
    # Healthy adults' plantar flexors work from mid-stance to push-off.
    assert 25 < means["gastrocnemius_medialis_coa_pct"] < 45
    assert "Only single muscles are tested" in str(results.summary)
