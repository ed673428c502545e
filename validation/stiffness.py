"""Leg stiffness and dependence against simulated truth, a separate script, R and the papers."""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import gaitdash
from benchmarks.timing import DATA
from gaitdash.analyses.stiffness import ANALYSIS, ESTIMATORS, StiffnessSettings, field_calculator
from gaitdash.api.results import Results
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.simulate.spring_mass import Run, periodic_step, true_gait
from gaitdash.stats.dependence import mean_interval
from gaitdash.stats.dependence.correlation import autocorrelation, ljung_box, variance_ratio
from validation.bias import with_limits
from validation.gaits import file_gait
from validation.markdown import table

COLUMNS = [estimator.absolute.column for estimator in ESTIMATORS.values()]


@cache
def runners() -> Results:
    """Return the 36 treadmill runs, analysed with their table's masses and speeds."""
    return gaitdash.analyze(table=DATA / "running/trials.csv", only="stiffness")


def _simulated() -> str:
    rows = []
    for (mass, leg), relative, speed in product(
        ((50, 0.9), (65, 0.97), (80, 1.05)), (14, 18, 22), (3.5, 4.5, 5.5)
    ):
        k = relative * mass * GRAVITY_M_S2 / leg
        step = periodic_step(
            mass_kg=mass, leg_length_m=leg, stiffness_n_m=k, speed_m_s=speed, step_time_s=0.34
        )
        steps = ANALYSIS.run(true_gait(Run([step] * 5)), StiffnessSettings()).tables["steps"]
        mean = steps.mean(numeric_only=True)
        rows.append(
            {
                **{column: 100 * (mean[column] / k - 1) for column in COLUMNS},
                "speed": mean["stance_speed_m_s"] - step.stance_speed_m_s,
                "speed, classic": speed - step.stance_speed_m_s,
                "angle": mean["impact_angle_deg"] - step.impact_angle_deg,
                "angle, classic": mean["impact_angle_classic_deg"] - step.impact_angle_deg,
                "k": mean["k_leg_n_m"] - k,
                "k, classic": mean["k_leg_classic_n_m"] - k,
                "force": 100
                * (mean["horizontal_force_model_n"] / step.peak_horizontal_force_n - 1),
            }
        )
    errors = pd.DataFrame(rows)
    targets = dict.fromkeys(("k_peak_n_m", "k_fit_n_m", "k_leg_n_m"), "within 1%")
    recovered = [
        [f"`{c}`", f"{errors[c].min():+z.2f}% to {errors[c].max():+z.2f}%", targets.get(c, "")]
        for c in COLUMNS
        if c != "k_vert_n_m"
    ]
    bias = errors.mean()
    biases = [
        [label, f"{bias[key]:+z.{n}f}", paper, f"{bias[f'{key}, classic']:+z.{n}f}", classic]
        for label, key, n, paper, classic in (
            ("Stance speed (m/s)", "speed", 3, "+0.009", "+0.060"),
            ("Impact angle (°)", "angle", 2, "-0.05", "-0.36"),
            ("Leg stiffness (N/m)", "k", 0, "-32", "-218"),
        )
    ]
    biases.append(["Peak horizontal force (%)", f"{bias['force']:+.1f}", "-8.5", "", ""])
    return f"""### Simulated runners

{len(errors)} periodic spring-mass runners of 50 to 80 kg at 3.5 to 5.5 m/s,
given their true events.

{table(["Estimator", "Error", "Target"], recovered)}

{table(["Bias", "Ours", "Burns & Zernicke", "Classic, ours", "Classic, theirs"], biases)}"""


def _against_the_script(steps: pd.DataFrame, expected: pd.DataFrame) -> str:
    matched = pd.merge_asof(
        expected.sort_values("contact_s"),
        steps[["trial", "side", "contact_s", "step"]].sort_values("contact_s"),
        on="contact_s",
        by=["trial", "side"],
        tolerance=0.03,
        direction="nearest",
    )
    columns = ["contact_time_s", "peak_force_n", "stance_speed_m_s", "impact_angle_deg"]
    columns += [column for column in COLUMNS if column in expected]
    ours, theirs = (frame.groupby("trial")[columns].mean() for frame in (steps, expected))
    worst = (100 * (ours / theirs - 1)).abs().max()
    rows = [[f"`{column}`", f"{worst[column]:.2f}%"] for column in columns]
    text, c3d = (
        ANALYSIS.run(file_gait(*paths), StiffnessSettings()).tables["steps"][COLUMNS].mean()
        for paths in (
            sorted((DATA / "running-text").glob("*.txt")),
            [DATA / "running" / f"RBDS001{name}.c3d" for name in ("runT25", "static")],
        )
    )
    return f"""### Twelve treadmill runners

Data: Fukuchi, Fukuchi & Duarte (2017), {len(theirs)} trials. A separate script finds
{len(expected):,} steps; we find {len(steps):,}, of which {matched["step_y"].count():,} match
its steps in side and time. The target for trial means is 4%.

{table(["Column", "Largest difference of a trial mean"], rows)}

With no mass or speed given, the text and C3D copies of one trial differ by at most
{100 * (text / c3d - 1).abs().max():.1f}% in any estimator (target: 5%)."""


def _against_the_papers(steps: pd.DataFrame) -> str:
    info = runners().tables["trial_info"][["trial", "speed_m_s"]]
    steps = steps.merge(info, on="trial")
    slow = steps[steps["speed_m_s"] == 2.5]
    steeper = (steps["impact_angle_deg"] - steps["impact_angle_classic_deg"]).mean()
    rows = [
        ["Method 1 at 2.5 m/s (kN/m)", f"{slow['k_max_n_m'].mean() / 1000:.1f}", "16.1"],
        ["Method 2 at 2.5 m/s (kN/m)", f"{slow['k_ols_n_m'].mean() / 1000:.1f}", "22.4"],
        ["New impact angle minus classic (°)", f"{steeper:.2f}", "0.40"],
    ]
    for column, label, paper in (
        ("braking_force_n", "braking", "0.33"),
        ("propulsive_force_n", "propulsive", "0.50"),
    ):
        r = steps["horizontal_force_model_n"].corr(steps[column])
        rows.append([f"Modelled against measured {label} force (r)", f"{r:.2f}", paper])
    return f"""{table(["", "Ours, 12 runners", "Papers, 28 runners"], rows)}

Method 2 does not reproduce: Selvitella & Foster do not state their origin of x. Burns & Zernicke's
horizontal forces come from a script whose energy term differs from their printed equation 21,
which we solve."""


def field_errors_pct() -> pd.DataFrame:
    """Return each run's error of the field calculator, given its mean times and the height."""
    study = pd.read_csv(DATA / "running/trials.csv")
    given = study.set_index(study["file"].str.removesuffix(".c3d"))
    rows = []
    for trial, steps in runners().tables["steps"].groupby("trial"):
        mean, person = steps.mean(numeric_only=True), given.loc[trial]
        found = field_calculator(
            **person[["speed_m_s", "mass_kg", "height_m"]],
            **mean[["contact_time_s", "flight_time_s"]],
        )
        ratios = {
            "vertical": found.peak_force_n / mean["peak_force_n"],
            "braking": found.horizontal_force_n / mean["braking_force_n"],
            "propulsive": found.horizontal_force_n / mean["propulsive_force_n"],
            "k_peak": found.leg_stiffness_n_m / mean["k_peak_n_m"],
            "k_leg": found.leg_stiffness_n_m / mean["k_leg_n_m"],
        }
        rows.append(pd.Series(ratios, name=person["speed_m_s"]))
    return 100 * (pd.DataFrame(rows) - 1)


def _bias_of_the_model(steps: pd.DataFrame) -> str:
    means, field = steps.groupby("trial").mean(numeric_only=True), field_errors_pct()
    speeds = runners().tables["trial_info"].set_index("trial")["speed_m_s"][means.index]
    errors = {
        f"`horizontal_force_model_n` against peak {name} force": (
            100 * (means["horizontal_force_model_n"] / means[f"{name}_force_n"] - 1)
        ).set_axis(speeds)
        for name in ("braking", "propulsive")
    }
    for name in field:
        measured = f"`{name}_n_m`" if name.startswith("k_") else f"peak {name} force"
        errors[f"Field calculator against {measured}"] = field[name]
    rows = [
        [name, *(f"{mean:+z.0f}" for mean in own.groupby(level=0).mean()), with_limits(own)]
        for name, own in errors.items()
    ]
    at = (f"{speed:g} m/s" for speed in sorted(set(speeds)))
    return f"""**The modelled horizontal force is too high**, however well it correlates. These are
the errors of trial means. The field calculator is given each trial's mean times from the plate.

{table(["Error (%)", *at, "All (95% limits of agreement)"], rows)}"""


def _dependence(expected: pd.DataFrame) -> str:
    gaps = []
    for row in pd.read_csv(DATA / "expected/running-ljung-box.csv").itertuples():
        values = expected.loc[expected["trial"] == row.trial, "k_max_n_m"].to_numpy()
        ours = [*autocorrelation(values)[:2], ljung_box(values, 40)[0][-1]]
        gaps.append(np.abs(np.divide(ours, [row.acf_1, row.acf_2, row.q_40]) - 1).max())
    rng, rows = np.random.default_rng(0), []
    for phi in (-0.3, 0.0, 0.3, 0.5, 0.7):
        series = lfilter([1], [1, -phi], rng.normal(size=(4000, 180)))[:, 100:]
        means = [mean_interval(values) for values in series]
        ratios = np.array([variance_ratio(autocorrelation(values), 80) for values in series])
        half_widths = np.array([mean.naive.half_width for mean in means]) * np.sqrt(ratios)
        shares = (
            [mean.p > 0.05 for mean in means],
            [mean.naive.p > 0.05 for mean in means],
            np.abs(series.mean(axis=1)) < half_widths,
            [ljung_box(values, 40)[1][-1] < 0.05 for values in series],
        )
        rows.append([f"{phi:g}", *(f"{np.mean(share):.1%}" for share in shares)])
    header = [
        "Coefficient",
        "Our interval",
        "Uncorrected",
        "From R over all lags",
        "Ljung-Box rejects",
    ]
    return f"""### Dependence between steps

On the same {len(gaps)} series, the autocorrelations and the Ljung-Box statistic differ from R's by
at most {max(gaps):.0e} of their value.

Coverage of the 95% interval on 4,000 AR(1) series of 80 steps each (target: 93 to 97%). In the
row for 0 the steps are independent, so the last column there is the test's false-alarm rate
at lag 40.

{table(header, rows)}"""


def section() -> str:
    steps, expected = runners().tables["steps"], pd.read_csv(DATA / "expected/running-steps.csv")
    parts = (
        "## Leg stiffness",
        _simulated(),
        _against_the_script(steps, expected),
        _against_the_papers(steps),
        _bias_of_the_model(steps),
        _dependence(expected),
    )
    return "\n\n".join(parts) + "\n"
