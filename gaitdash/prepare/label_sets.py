"""A file's labels read as one set: what most of them share, their twins, and their convention."""

from collections.abc import Sequence
from dataclasses import replace

from gaitdash.prepare.guess import Guess
from gaitdash.prepare.labels import alias_table, plain_unit, without_shared_ends
from gaitdash.prepare.muscle_labels import with_l_settled
from gaitdash.prepare.neighbours import guess_channels, guess_points
from gaitdash.prepare.recognise import EMG_UNITS, NO_MUSCLE, SHORT_NAME
from gaitdash.recording.events import SIDES
from gaitdash.recording.raw import Channel, Recording

_OTHER_SIDE_LETTERS = ("gd", "id", "ed", "sd")
"""Left and right in French, Spanish, Portuguese and Italian."""
_FEWEST_OF_A_KIND = 3
_Twins = list[tuple[int, int, int]]
"""The positions of a left label and its right twin, and that of the letter in which they differ."""


def guess_markers(points: Sequence[Channel]) -> list[Guess]:
    """Recognise the points of one file."""

    def guessed(labels: Sequence[str]) -> list[Guess]:
        return guess_points(_relabelled(points, labels))

    options = []
    for labels in without_shared_ends([point.label for point in points]):
        guesses = guessed(labels)
        if unlike := _unlike(_twins(labels, "lr"), guesses):
            guesses = guessed(_sides_spelled(labels, unlike))
        options.append(guesses)
        for letters in _OTHER_SIDE_LETTERS if _sided(guesses) < _FEWEST_OF_A_KIND else ():
            if len(twins := _twins(labels, letters)) >= _FEWEST_OF_A_KIND:
                options.append(guessed(_sides_spelled(labels, twins)))
    return _confirmed(max(options, key=_roles))


def guess_sensors(channels: Sequence[Channel], recording: Recording) -> list[Guess]:
    """Recognise those scalar channels of a file that belong to no plate."""
    guesses = guess_channels(channels, recording)
    spare = [at for at, guess in enumerate(guesses) if not guess.role or guess.doubt == NO_MUSCLE]
    spare = [at for at in spare if plain_unit(channels[at].unit) in EMG_UNITS]
    rest = [channels[at] for at in spare]
    # Only muscles are read without what their labels share: elsewhere it tells plates apart.
    options = [
        [_if_muscle(guess) for guess in guess_channels(_relabelled(rest, labels), recording)]
        for labels in without_shared_ends([channel.label for channel in rest])[1:]
    ]
    if _roles(best := max(options, key=_roles, default=[])) >= _FEWEST_OF_A_KIND:
        for at, guess in zip(spare, best, strict=True):
            guesses[at] = guess if guess.role else guesses[at]
    return _confirmed(with_l_settled(guesses))


def _if_muscle(guess: Guess) -> Guess:
    return guess if guess.role and guess.role.kind == "emg" and guess.role.name else Guess()


def _relabelled(channels: Sequence[Channel], labels: Sequence[str]) -> list[Channel]:
    return [replace(each, label=label) for each, label in zip(channels, labels, strict=True)]


def _roles(guesses: Sequence[Guess]) -> int:
    return len({guess.role for guess in guesses} - {None})


def _sided(guesses: Sequence[Guess]) -> int:
    return sum(bool(guess.role and guess.role.side) for guess in guesses)


def _twins(labels: Sequence[str], letters: str) -> _Twins:
    """Find the pairs of labels that differ only in these two letters."""
    places = {label.lower(): at for at, label in enumerate(labels) if label.isascii()}
    return [
        (left, places[twin], position)
        for label, left in places.items()
        for position, letter in enumerate(label[:60])
        if letter == letters[0]
        and (twin := label[:position] + letters[1] + label[position + 1 :]) in places
    ]


def _unlike(twins: _Twins, guesses: Sequence[Guess]) -> _Twins:
    """Return the twins that were not read as one landmark on two sides, or on none."""
    alike: set[int] = set()
    for left, right, _ in twins:
        one, other = guesses[left].role, guesses[right].role
        if one and other and one.name == other.name and (one.side, other.side) in (SIDES, ("", "")):
            alike |= {left, right}
    return [pair for pair in twins if alike.isdisjoint(pair[:2])]


def _sides_spelled(labels: Sequence[str], twins: _Twins) -> list[str]:
    """Write out the letter in which twins differ, so that no other letter is taken for the side."""
    spelled = list(labels)
    for *pair, position in reversed(twins):
        for at, side in zip(pair, SIDES, strict=True):
            before, after = labels[at][:position], labels[at][position + 1 :]
            spelled[at] = f"{before} {side} {after}"
    return spelled


def _confirmed(guesses: list[Guess]) -> list[Guess]:
    """Lift the doubt from the short names of a convention that the file clearly follows."""
    names = {guess.name for guess in guesses}
    sure = {
        name
        for convention in alias_table("landmarks")["conventions"]
        if len(names.intersection(convention)) >= _FEWEST_OF_A_KIND
        for name in convention
    }
    return [
        replace(guess, doubt="") if guess.doubt == SHORT_NAME and guess.name in sure else guess
        for guess in guesses
    ]
