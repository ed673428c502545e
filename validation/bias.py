"""A bias as the validation's tables give it."""

import pandas as pd


def with_limits(errors: pd.Series) -> str:
    """Return the mean error, and its 95% limits of agreement: "+5 (-3 to +13)"."""
    mean, half = errors.mean(), 1.96 * errors.std()
    return f"{mean:+z.0f} ({mean - half:+z.0f} to {mean + half:+z.0f})"
