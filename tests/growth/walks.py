import numpy as np


def contacts(count, cv_pct=3.5, stride_s=0.92, seed=0):
    """Return one foot's contact times, whose strides have exactly this mean and CV."""
    noise = np.random.default_rng(seed).normal(size=count)
    return np.cumsum([1, *stride_s * (1 + cv_pct / 100 * (noise - noise.mean()) / noise.std())])
