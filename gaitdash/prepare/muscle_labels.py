"""The muscle and the side that an EMG label names."""

import re
from dataclasses import replace
from functools import lru_cache

from gaitdash.prepare.guess import Guess
from gaitdash.prepare.labels import alias_table, letter_words, rank_in, readings
from gaitdash.prepare.roles import Role

_FILLER = re.compile(
    r"s?emg|voltage|volts?|sensor|ch(an(nel)?)?|raw|env(elope)?|filt(ered)?|rms|analog|avanti|mini"
    r"|trigno|imemg|muscle|musculus|proximal|distal|activation|norm(ali[sz]ed)?|rectified|[um]v"
    r"|delsys|noraxon|ultium|cometa|myon|freeemg|wave|electric|potential|signal"
)
_MEDIAL = {
    "biceps_femoris": "medial_hamstrings",
    "gastrocnemius_lateralis": "gastrocnemius_medialis",
    "vastus_lateralis": "vastus_medialis",
}
_WHICH_L = 'The L in this label may mean "left", or be a part of the muscle\'s name.'


def guess_muscle(label: str) -> Guess | None:
    """Recognise a muscle by its label alone."""
    parts = [
        part.removeprefix("emg").removesuffix("emg")
        for part in letter_words(label.removesuffix("_V"))
        if not _FILLER.fullmatch(part)
    ]
    if len(parts) > 1 and parts[0] == "m" and len(parts[1]) > 5 and (guess := _read(parts[1:])):
        return _read(parts) or guess
    return _read(parts)


def _read(parts: list[str]) -> Guess | None:
    """Prefer any reading as a whole muscle to one as a part, so that "SolL" is a left soleus."""
    options = list(readings(parts))
    found = [
        Guess(Role("emg", muscles[0], side), muscles=muscles * (len(muscles) > 1), name=name)
        for lookup in (_whole_muscle, _part_of_muscle)
        for side, name in options
        if (muscles := lookup(name))
    ]
    if not found:
        return None
    first, whole = found[0], "".join(parts)
    with_left = [guess for guess in found if whole in (f"l{guess.name}", f"{guess.name}l")]
    unsided = [guess for guess in found if guess.name == whole]
    if not (with_left and unsided and first in (with_left[0], unsided[0])):
        return first
    other = unsided[0] if first is with_left[0] else with_left[0]
    return replace(first, name=with_left[0].name, other=other.role)


@lru_cache(maxsize=4096)
def _whole_muscle(name: str) -> tuple[str, ...]:
    table = alias_table("muscles")
    for pattern, muscles in table["ambiguous"].items():
        if re.fullmatch(pattern, name):
            return tuple(muscles)
    listed = table["muscles"].items()
    return next(((muscle,) for muscle, names in listed if rank_in(names, name) is not None), ())


@lru_cache(maxsize=4096)
def _part_of_muscle(name: str) -> tuple[str, ...]:
    table = alias_table("muscles")
    for cut in range(1, len(name)):
        for stem, part in ((name[:cut], name[cut:]), (name[cut:], name[:cut])):
            if rank_in(table["parts"], part) is None or len(muscles := _whole_muscle(stem)) != 1:
                continue
            if part == "l" and muscles[0] in table["lateral"]:
                return (table["lateral"][muscles[0]],)
            # A single letter would too easily make a muscle of words such as "STA" or "pval".
            telling = len(part) > 1 or (name.startswith(stem) and (len(stem) > 2 or name == "bfl"))
            if muscles[0] in table["in_parts"] and telling:
                return muscles
    return ()


def with_l_settled(guesses: list[Guess]) -> list[Guess]:
    """Say by the file's other muscles whether the L of "HamL" or "SOL" means "left"."""
    named = [(g.role, g) for g in guesses if g.role and g.role.kind == "emg" and g.role.name]
    plain = [role for role, guess in named if not guess.other]
    right = {guess.name for role, guess in named if role.side == "right"}
    sided = sum(bool(role.side) for role in plain)

    def settled(guess: Guess) -> Guess:
        if not (guess.role and guess.other):
            return guess
        unsided, left = sorted((guess.role, guess.other), key=lambda role: role.side)
        if guess.name in right:
            role, doubt = left, ""
        elif unsided.name in _MEDIAL and Role("emg", _MEDIAL[unsided.name]) in plain:
            role, doubt = unsided, ""
        elif len(plain) > 2 * sided:
            role, doubt = unsided, _WHICH_L * (left.name in alias_table("muscles")["lateral"])
        else:
            role, doubt = guess.role, _WHICH_L * (not sided and unsided.name != left.name)
        muscles = guess.muscles if role == guess.role else ()
        return replace(guess, role=role, doubt=guess.doubt or doubt, muscles=muscles)

    return [settled(guess) for guess in guesses]
