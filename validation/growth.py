"""The growth charts, on children who took no part in the fit that judges them."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

import numpy as np
import pandas as pd

import gaitdash
from benchmarks.timing import DATA
from gaitdash.analyses.growth.charts import BAND_PCT, Chart, Charts, built_in, z_of
from gaitdash.analyses.growth.measures import CHARTED
from gaitdash.analyses.growth.placing import CONTACT_SD_S, lack_of_variability, scaled
from gaitdash.analyses.growth.variability import Variability, series_of, variability
from gaitdash.analyses.norms.ranges import ranges_of
from gaitdash.analyses.norms.walker import Walker
from gaitdash.events.scoring import match
from gaitdash.prepare.body import LEG_PER_HEIGHT
from validation.claims.rates import Rate
from validation.growth_fit import CV, children, long_walks, pace_chart, variability_charts
from validation.markdown import table

PACE = [column for column in CHARTED if column != CV]
_FOLDS = 15
_TIMED = {
    "markers": (
        *("walking-treadmill/UnpertPre_data.csv", "walking-treadmill/WBDS01walkT01.c3d"),
        *("walking-treadmill/treadmill_events.c3d", "other-labs/WBDS19walkT01.c3d"),
        "other-labs/stumble.c3d",
    ),
    "accelerometer": tuple(
        f"accelerometer/trial{name}_walking.csv"
        for name in ("03_S1", "05_S2", "10_S3", "14_S4", "17_S5")
    ),
}

Recording = Callable[[pd.DataFrame], list[pd.DataFrame]]
"""Makes the trials of a visit from the strides of a long walk."""


@cache
def without(child: str) -> Charts:
    return variability_charts(children()[children()["child"] != child])


def _z(chart: Chart, people: pd.DataFrame, column: str) -> "pd.Series[float]":
    return pd.Series(map(chart.z, people[column], people["age"]), people.index)


def _left_out(groups: "pd.Series[str] | pd.Series[int]") -> pd.DataFrame:
    people = children()
    return pd.DataFrame(
        {
            column: pd.concat(
                _z(pace_chart(people.drop(own.index), column), own, column)
                for _, own in people.groupby(groups)
            )
            for column in PACE
        }
    ).sort_index()


@cache
def each_child_out() -> pd.DataFrame:
    """Return each child's z-scores, by charts that were fitted without them."""
    found = _left_out(pd.Series(children().index % _FOLDS))
    walked = children().dropna(subset=CV).groupby("child")
    return found.assign(**{CV: pd.concat(_z(without(str(c)).of(CV), own, CV) for c, own in walked)})


@cache
def each_lab_out() -> pd.DataFrame:
    return _left_out(children()["source"])


@cache
def another_lab() -> pd.DataFrame:
    """Return the z-scores of Lencioni's children, each at the median of their many speeds."""
    strides = pd.read_csv(DATA / "children" / "lencioni2019-strides.csv")
    walks = strides.query("task == 'Walking' and age_years < 18")
    rows = []
    for own in walks.groupby("participant").median(numeric_only=True).to_dict("records"):
        pace = own["cadence_steps_min"], own["stride_length_m"] / 2, own["speed_m_s"]
        values = scaled(*pace, LEG_PER_HEIGHT * own["height_cm"] / 100)
        rows.append({c: built_in().of(c).z(v, own["age_years"] + 0.5) for c, v in values.items()})
    return pd.DataFrame(rows)


def within(z: Iterable[float]) -> Rate:
    return Rate.count("", (abs(own) <= z_of(BAND_PCT[1]) for own in z if not np.isnan(own)))


def _between(first_s: float, last_s: float) -> Recording:
    def cut(strides: pd.DataFrame) -> list[pd.DataFrame]:
        since_s = strides["start_s"] - strides["start_s"].iloc[0]
        return [strides[since_s.between(first_s, last_s)]]

    return cut


def _passes(count: int, length: int) -> Recording:
    starts = np.linspace(20, 380, count).astype(int)
    return lambda strides: [strides.iloc[start : start + length] for start in starts]


def _with_turns(strides: pd.DataFrame) -> list[pd.DataFrame]:
    return [strides.assign(excluded=np.arange(len(strides)) % 15 < 3)]


def _mistimed(recording: Recording, sd_s: float = 0, rate_hz: float = 1e6) -> Recording:
    def made(strides: pd.DataFrame) -> list[pd.DataFrame]:
        true_s = strides[["start_s", "end_s"]].to_numpy()
        contacts_s, which = np.unique(true_s, return_inverse=True)
        contacts_s += np.random.default_rng(len(strides)).normal(0, sd_s, len(contacts_s))
        start_s, end_s = (np.round(contacts_s * rate_hz) / rate_hz)[which].reshape(-1, 2).T
        return recording(strides.assign(start_s=start_s, end_s=end_s))

    return made


_WHOLE, _ERROR_S = _between(0, 600), CONTACT_SD_S["markers"]
SHORTER: dict[str, Recording] = {
    "The first 70 s": _between(0, 70),
    "The first two minutes": _between(0, 120),
    "70 s from the middle": _between(250, 320),
    "The first four minutes": _between(0, 240),
    "6 passes of 10 strides": _passes(6, 10),
    "15 passes of 4 strides": _passes(15, 4),
    "30 passes of 2 strides": _passes(30, 2),
}
_ALTERED: dict[str, Recording] = {
    "The whole walk, with 3 strides in 15 set aside as turns": _with_turns,
    f"The whole walk, with {1000 * _ERROR_S:g} ms of error": _mistimed(_WHOLE, _ERROR_S),
    "The whole walk at 100 Hz": _mistimed(_WHOLE, rate_hz=100),
    "The whole walk at 30 Hz": _mistimed(_WHOLE, rate_hz=30),
    f"15 passes, with {1000 * _ERROR_S:g} ms of error": _mistimed(_passes(15, 4), _ERROR_S),
    "15 passes at 30 Hz": _mistimed(_passes(15, 4), rate_hz=30),
}


@cache
def _strides() -> dict[str, pd.DataFrame]:
    return {walk.participant: walk.tables["strides"] for walk in long_walks()}


def _measured(trials: Iterable[pd.DataFrame]) -> Variability:
    return variability(series for trial in trials for series in series_of(trial))


def recorded(recording: Recording, as_age: float | None = None) -> pd.DataFrame:
    """Return each child's variability and its z-score, if the visit gets a percentile."""
    rows = []
    for child, age, whole in children().dropna(subset=CV)[["child", "age", CV]].to_numpy():
        own = _measured(recording(_strides()[child]))
        chart = without(child).of(CV, own.series_strides)
        if not lack_of_variability(own, chart, as_age or age):
            rows.append((age, own.cv_pct / whole, chart.z(own.cv_pct, as_age or age)))
    return pd.DataFrame(rows, columns=["age", "ratio", "z"])


def as_thirteen(recording: Recording = _WHOLE) -> "pd.Series[float]":
    """Return the z-scores of the children under five, entered as 13-year-olds."""
    return recorded(recording, 13).query("age < 5")["z"]


def _coverage() -> str:
    sources = children()["source"]
    rows = []
    for column, measure in CHARTED.items():
        z = each_child_out()[column]
        by_lab = [""] * 5
        if column != CV:
            out = each_lab_out()[column]
            parts = (out, *(own for _, own in out.groupby(sources)), another_lab()[column])
            by_lab = [str(within(own)) for own in parts]
        rows.append([measure.label, str(within(z)), *by_lab])
    header = [
        "Measure",
        "Child left out",
        "Lab left out",
        *(f"{s} left out" for s in sorted(set(sources))),
    ]
    return table([*header, "Lencioni"], rows)


def _recordings() -> Iterator[list[str]]:
    for name, recording in {"The whole walk": _WHOLE, **SHORTER, **_ALTERED}.items():
        found = recorded(recording)
        older = found[found["age"] > 10]
        above = Rate.count("", as_thirteen(recording) > z_of(BAND_PCT[1]))
        yield [
            name,
            f"{found['ratio'].median():.2f}",
            str(within(found["z"])),
            " / ".join(f"{own['z'].mean():+z.2f}" for own in (found, older) if len(own)),
            str(above) if above.of else "No percentile",
        ]


def _event_errors() -> Iterator[list[str]]:
    for source, names in _TIMED.items():
        errors_ms, ratios = [], []
        for name in names:
            plate, other = (
                gaitdash.analyze(DATA / name, only="events", settings={"events.source": own})
                ._run.records()[0]
                .tables["strides"]
                for own in ("force", source)
            )
            i, j = match(other["start_s"], plate["start_s"], 0.1)
            gaps_s = other["duration_s"].to_numpy()[i] - plate["duration_s"].to_numpy()[j]
            errors_ms.append(1000 * gaps_s.std() / np.sqrt(2))
            ratios.append(_measured([other]).cv_pct / _measured([plate]).cv_pct)
        yield [
            source.capitalize(),
            str(len(names)),
            f"{np.median(errors_ms):.1f} ({min(errors_ms):.1f} to {max(errors_ms):.1f})",
            f"{np.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
        ]


def _against_the_overview() -> str:
    people = children().query("age < 18")
    ranges = (ranges_of(Walker("walking", age_years=age), None) for age in people["age"])
    pairs = zip(ranges, people["speed_m_s"], strict=True)
    typical = np.array([own["speed_m_s"].low <= v <= own["speed_m_s"].high for own, v in pairs])
    banded = _z(built_in().of("speed_m_s"), people, "speed_m_s").abs() <= z_of(BAND_PCT[1])
    return (
        f"The Overview's typical range of speed and the chart's band agree on "
        f"{Rate.count('', typical == banded)} of the children. {(banded & ~typical).sum()} are "
        f"outside the range alone, and {(typical & ~banded).sum()} outside the band alone."
    )


def section() -> str:
    expected = pd.read_csv(DATA / "children" / "stride-times" / "trials.csv", index_col=1)
    gaps = (children().set_index("child")[CV] / expected["expected_cv_pct"] - 1).dropna().abs()
    header = ["Recording", "Variability over the whole walk's", "Within the band"]
    header += ["Mean z, all / over 10 years", "Under 5, entered as 13: above the band"]
    errors = ["Events from", "Walks", "Error of a contact (ms SD)", "Variability over the plate's"]
    return f"""## Growth charts

The share of healthy children within the 5th to 95th percentile should be 80 to 97%. For variability
each child is left out of the fit alone, and for the other measures with a fifteenth of the rest.
The curves' degrees were chosen with all three labs in view. Lencioni's children are in no fit; they
walked at many speeds, and each one's median stands for their own pace.

{_coverage()}

Variability comes from one study, so no lab could be left out. {_against_the_overview()}

### Variability from other recordings

On the {len(gaps)} whole walks, the variability differs from a separate script's by a median of
{gaps.median():.1%} of its value, and at most {gaps.max():.1%}. Below, those walks are cut or
altered, and judged without that child. Passes that are cut from one walk have no starts or stops.
Where a count is under {len(gaps)}, the other children get no percentile.

{table(header, _recordings())}

These are adults' walks with events from a force plate and from another source, as the median and
the range. The error includes the plate's own. The accelerometer's model was fitted to these people.

{table(errors, _event_errors())}
"""
