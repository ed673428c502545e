import pytest

from gaitdash.simulate.laboratory import write_standing
from gaitdash.simulate.people import Person
from tests.conditions.walkway import write_pass

WALKER = Person(30, 70, 1.75)


@pytest.fixture(scope="session")
def walks(tmp_path_factory):
    """A static trial, four passes of unequal length near 1.3 m/s, and two slow ones."""
    folder = tmp_path_factory.mktemp("walks")
    write_standing(folder / "static.c3d", WALKER)
    passes = {"usual1": (1.24, 3), "usual2": (1.28, 7), "usual3": (1.31, 5), "usual4": (1.36, 5)}
    passes |= {"slow1": (0.8, 5), "slow2": (0.83, 5)}
    for seed, (name, (speed_m_s, steps)) in enumerate(passes.items()):
        path = folder / f"{name}.c3d"
        write_pass(path, WALKER, "walking", speed_m_s, seed=seed, steps=steps, left=seed % 2 == 0)
    return sorted(folder.iterdir())
