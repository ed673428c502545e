"""Which gait a condition's free text asks for.

Young children run without flight, so what they were asked to do is believed over what is seen.
"""

import re

_WORDS = {
    "walking": r"walk(?!way)|(?<![a-z])(gehen|marche|camin|wandel)",
    "running": r"(?<![a-z])(run(?!way)|jog|sprint|rennen|hardl|(?<!obstacle )course|corsa"
    r"|corr(er|ere|endo|iendo|ida)(?![a-z]))(?![a-z]* (shoe|blade))",
}
"""English and the main European languages. A "corridor" and "running shoes" ask for nothing."""


def plain_words(condition: str) -> str:
    """Return "walk fast" for "WalkFast" or "walk_fast"."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[\s_-]+", " ", condition).casefold()


def instructed(condition: str) -> str:
    """Return "walking" or "running" if the condition asks for exactly one of them, else ""."""
    words = plain_words(condition)
    asked = [gait for gait, expression in _WORDS.items() if re.search(expression, words)]
    return asked[0] if len(asked) == 1 else ""
