"""Average linkage on the correlation distance between three scores, without a distance matrix.

Three scores, centred and scaled, are a point on a circle, and their correlation distance is 1
minus a dot product. The mean distance between two clusters is then 1 minus the dot product of
their mean points. Seen from an arc, that distance first rises and then falls round the rest of
the circle, so a cluster's nearest is one of its two neighbours and clusters stay arcs. A heap
of neighbouring pairs thus gives SciPy's tree in n log n time.
"""

import heapq
from dataclasses import dataclass

import numpy as np

from gaitdash.numerics import FloatArray, IntArray

_PLANE = np.array([[1, -1, 0], [1, 1, -2]]) / np.sqrt([[2], [6]])


@dataclass(frozen=True, eq=False)
class Tree:
    """`linkage` is in SciPy's form. `leaves` lists the strides so that every cluster is a run."""

    linkage: FloatArray
    leaves: IntArray
    cophenetic_correlation: float

    def tops(self, count: int) -> list[int]:
        """Return the nodes that are left when the highest links are cut, from left to right."""
        n, nodes = len(self.leaves), [2 * len(self.leaves) - 2]
        for _ in range(min(count, n) - 1):
            at = nodes.index(max(nodes))
            nodes[at : at + 1] = map(int, self.linkage[nodes[at] - n, :2])
        return nodes

    def size(self, node: int) -> int:
        n = len(self.leaves)
        return 1 if node < n else int(self.linkage[node - n, 3])

    def cut(self, count: int) -> IntArray:
        """Return each stride's cluster, numbered from 1 from left to right."""
        sizes = [self.size(node) for node in self.tops(count)]
        labels = np.empty(len(self.leaves), dtype=np.intp)
        labels[self.leaves] = np.repeat(np.arange(1, len(sizes) + 1), sizes)
        return labels


def directions(scores: FloatArray) -> FloatArray:
    """Return unit vectors (n, 2) whose dot products are the correlations between rows."""
    flat = scores @ _PLANE.T
    angle = np.arctan2(flat[:, 1], flat[:, 0])
    return np.column_stack((np.cos(angle), np.sin(angle)))


def angles_rad(points: FloatArray) -> FloatArray:
    return np.asarray(np.arctan2(points[:, 1], points[:, 0]))


def mean_distance(points: FloatArray, others: FloatArray) -> FloatArray:
    """Return each direction's mean correlation distance to all of `others`."""
    return np.asarray(np.clip(1 - points @ others.mean(axis=0), 0, 2))


def average_linkage(points: FloatArray) -> Tree:
    """Cluster at least two directions."""
    n = len(points)
    order = np.argsort(angles_rad(points), kind="stable")
    # Each list has an entry per node; the first n are the strides in order round the circle.
    sums = (points[order, 0] + 1j * points[order, 1]).tolist()
    sizes, first = [1] * n, list(range(n))
    before, after = [n - 1, *range(n - 1)], [*range(1, n), 0]
    merged = bytearray(2 * n)

    def pair(a: int, b: int) -> tuple[float, int, int]:
        return 1 - (sums[a] * sums[b].conjugate()).real / (sizes[a] * sizes[b]), a, b

    heap = [pair(a, after[a]) for a in range(n)]
    heapq.heapify(heap)
    linkage = np.empty((n - 1, 4))
    for node in range(n, 2 * n - 1):
        height, a, b = heapq.heappop(heap)
        while merged[a] or merged[b]:
            height, a, b = heapq.heappop(heap)
        merged[a] = merged[b] = True
        sums.append(sums[a] + sums[b])
        sizes.append(sizes[a] + sizes[b])
        first.append(first[a])
        before.append(before[a])
        after.append(after[b])
        after[before[a]] = before[after[b]] = node
        linkage[node - n] = a, b, height, sizes[node]
        heapq.heappush(heap, pair(before[node], node))
        heapq.heappush(heap, pair(node, after[node]))
    children = linkage[:, :2].astype(np.intp)
    linkage[:, :2] = np.concatenate((order, np.arange(n, 2 * n - 1)))[children]
    linkage[:, 2] = np.maximum.accumulate(np.maximum(linkage[:, 2], 0))
    pairs = np.array(sizes, dtype=float)[children].prod(axis=1)
    return Tree(linkage, np.roll(order, -first[-1]), _cophenetic(points, linkage[:, 2], pairs))


def calinski_harabasz(scores: FloatArray, labels: IntArray) -> float:
    """Return the variance between clusters over that within; NaN where either is undefined."""
    _, groups, counts = np.unique(labels, return_inverse=True, return_counts=True)
    means = np.column_stack([np.bincount(groups, column) for column in scores.T]) / counts[:, None]
    within = float(((scores - means[groups]) ** 2).sum())
    between = float(counts @ ((means - scores.mean(axis=0)) ** 2).sum(axis=1))
    if not 1 < len(counts) < len(scores) or within == 0:
        return float("nan")
    return between / (len(counts) - 1) / (within / (len(scores) - len(counts)))


def _cophenetic(points: FloatArray, heights: FloatArray, pairs: FloatArray) -> float:
    """A link's height is the mean of the distances that it spans, so r is a ratio of SDs."""
    n, count = len(points), pairs.sum()
    mean = pairs @ heights / count
    mean_square_cosine = (((points.T @ points) ** 2).sum() - n) / (2 * count)
    variance = mean_square_cosine - (1 - mean) ** 2
    if variance < 1e-12:
        return float("nan")
    return float(min(np.sqrt(pairs @ (heights - mean) ** 2 / count / variance), 1))
