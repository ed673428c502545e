"""Z-scores and their three principal components."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.errors import NotAvailable
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.numerics.circular import circular_difference, circular_mean

COMPONENTS = ("pc1", "pc2", "pc3")


@dataclass(frozen=True, eq=False)
class Components:
    """`vectors` is (features, 3), each column of unit length with its largest part positive."""

    features: tuple[str, ...]
    vectors: FloatArray
    variances: FloatArray

    @property
    def loadings(self) -> FloatArray:
        return np.asarray(self.vectors * np.sqrt(self.variances))

    @property
    def variance_pct(self) -> FloatArray:
        return 100 * self.variances / len(self.features)

    @property
    def mark(self) -> float:
        """The loading above which the thesis calls a feature a strong contributor."""
        return 1.96 / float(np.sqrt(len(self.features)))


@dataclass(frozen=True, eq=False)
class Scaling:
    """What makes a study's z-scores. A circular feature is first unwrapped about its centre."""

    features: tuple[str, ...]
    centres: FloatArray
    means: FloatArray
    sds: FloatArray

    def z_scores(self, strides: Strides) -> FloatArray:
        values = strides.matrix(self.features)
        unwrap(values, self.centres, self.features)
        values -= self.means
        values /= self.sds
        return values


def centres(values: FloatArray, features: Sequence[str]) -> FloatArray:
    """Return each column's mean, which is circular for a feature that wraps round."""
    found = values.mean(axis=0)
    for column, period in _periods(features):
        found[column] = np.nan_to_num(circular_mean(values[:, column], period))
    return np.asarray(found)


def unwrapped(values: FloatArray, about: FloatArray, features: Sequence[str]) -> FloatArray:
    """Return the values with each circular feature within half a period of its `about`."""
    found = np.array(values, dtype=float)
    unwrap(found, about, features)
    return found


def unwrap(values: FloatArray, about: FloatArray, features: Sequence[str]) -> None:
    """Do the same in place, for the matrix of a whole study."""
    for column, period in _periods(features):
        nearest = circular_difference(values[:, column], about[column], period)
        values[:, column] = about[column] + nearest


def varies(values: FloatArray, features: Sequence[str]) -> BoolArray:
    """Say which columns differ between rows by more than rounding errors."""
    lively = []
    for column, name in zip(values.T[:, :, None], features, strict=True):
        linear = unwrapped(column, centres(column, [name]), [name])
        lively.append(linear.std() > 1e-7 * max(np.abs(linear).max(), 1))
    return np.array(lively, dtype=bool)


def scored(
    strides: Strides, features: Sequence[str], weights: FloatArray
) -> tuple[Scaling, Components, FloatArray]:
    """Return how the features are z-scored, their components, and each stride's three scores.

    With equal weights, the z-scores have a sample SD of 1.
    """
    linear = strides.matrix(features)
    about = centres(linear, features)
    unwrap(linear, about, features)
    means = weights @ linear / weights.sum()
    linear -= means
    shares = weights / weights.mean() / (len(linear) - 1)
    covariance = np.array([(column * shares) @ linear for column in linear.T])
    sd = np.sqrt(np.diag(covariance))
    components = principal_components(covariance / np.outer(sd, sd), features)
    scaling = Scaling(tuple(features), about, means, sd)
    return scaling, components, linear @ (components.vectors / sd[:, None])


def principal_components(covariance: FloatArray, features: Sequence[str]) -> Components:
    """Correlation distance changes when a component's sign flips, so the signs are fixed."""
    variances, vectors = np.linalg.eigh(covariance)
    variances, vectors = variances[:-4:-1], vectors[:, :-4:-1]
    if len(variances) < 3 or variances[2] < 1e-9 * variances[0]:
        raise NotAvailable(
            "The strides differ in fewer than three ways, which is too few for a map. Add "
            "recordings of other people or conditions.",
            ("files",),
        )
    # Stance and swing load equally and oppositely: rounding must not choose between them.
    largest = (np.abs(vectors) > np.abs(vectors).max(axis=0) - 1e-9).argmax(axis=0)
    return Components(tuple(features), vectors * np.sign(vectors[largest, range(3)]), variances)


def _periods(features: Sequence[str]) -> list[tuple[int, float]]:
    return [(k, period) for k, name in enumerate(features) if (period := FEATURES[name].period)]
