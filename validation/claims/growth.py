"""The claims of the growth charts."""

import pandas as pd

from gaitdash.analyses.growth.charts import BAND_PCT, built_in, z_of
from gaitdash.analyses.growth.measures import RAW
from gaitdash.analyses.growth.placing import UNUSUAL_PCT
from validation import growth
from validation.claims.rates import Claim, Claims, Rate
from validation.growth_fit import children

_SLOWER = 0.6

_METHOD = f"""
Each child is judged on all the measures that their source has: seven for Hausdorff's, and six for
the others. The limit of 1% at each end was set before these rates were counted. A short recording
is one of {len(growth.SHORTER)} cuts of each long walk, judged on variability alone, so those cases
are not independent. The slower children keep {_SLOWER:.0%} of their speed, lost equally from
cadence and step length, and are judged on the unscaled charts that they helped to fit. No child
with a gait disorder was at hand.
"""


def _slower() -> pd.DataFrame:
    people, kept = children(), (_SLOWER**0.5, _SLOWER**0.5, _SLOWER)
    return pd.DataFrame(
        {
            m.column: map(built_in().of(m.column).z, share * people[m.column], people["age"])
            for m, share in zip(RAW[1:], kept, strict=True)
        }
    )


def claims() -> Claims:
    short = pd.concat(growth.recorded(own)[["z"]] for own in growth.SHORTER.values())
    healthy = {
        "Children, each left out": growth.each_child_out(),
        "Children, each lab left out": growth.each_lab_out(),
        "Another lab's children": growth.another_lab(),
        "Children's short recordings": short,
    }
    changed = {
        "Children under 5, entered as 13: variability": growth.as_thirteen().to_frame(),
        "Children made slower": _slower(),
    }
    rows = [
        Claim(
            says,
            *(
                [Rate.count(on, (z.abs() > -z_of(tail)).any(axis=1)) for on, z in cases.items()]
                for cases in (healthy, changed)
            ),
        )
        for says, tail in (
            ("A measure stands out from healthy children's", UNUSUAL_PCT),
            ("A measure lies outside the 5th to 95th percentile", BAND_PCT[0]),
        )
    ]
    return Claims("Growth charts", rows, _METHOD)
