"""Units as files spell them."""

import re

from gaitdash.numerics import GRAVITY_M_S2

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
SECONDS = {"min": 60.0, "s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
NEWTONS = {
    **dict.fromkeys(("", "n", "newton", "newtons"), 1.0),
    **dict.fromkeys(("lb", "lbs", "lbf"), 4.448222),
    **dict.fromkeys(("kg", "kgf"), GRAVITY_M_S2),
    "dan": 10.0,
    "kn": 1e3,
}

_LENGTHS = {"mm": "mm|millimet(er|re)s?", "cm": "cm|centimet(er|re)s?", "m": "m|met(er|re)s?"}
_TIMES = {
    "min": "min(ute)?s?",
    "s": "s|se[ck]|secs|second[es]?|seconde[sn]|sekunden?|seg(undos?)?",
    "ms": "ms|msecs?|millis(ec(ond)?s?)?|millise[ck][ou]nde[sn]?|milisegundos?",
    "us": "[uµμ]s(ec)?|micros(ec(ond)?s?)?",
    "ns": "ns|nanos(ec(ond)?s?)?",
    "frame": "frames?|samples?|#",
}
_ACCELERATION = r"[mc]?m[/_ ]?\(?s(\^?-?2|²|/s|s)\)?"
_UNIT = re.compile(
    "|".join([*_LENGTHS.values(), *_TIMES.values(), _ACCELERATION])
    + r"|[kd]?a?n|newtons?|lbf?s?|kgf?|%? ?bw|n[ .*·_-]?[mc]?m(/kg)?|[nw]/kg|w|m?g|[muµμ]?[vt]"
    r"|(milli|micro)?volts?|(deg(rees?)?|°|rad|[mc]?m)(/s(ec)?)?(\^?2|²)?|dps|km/h|hz|k?pa|%"
    r"|% ?mvc|a\.?u\.?|in|ft|-|ratio|counts?|bits?|gauss|unitless|none|°c",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"(.*?)[\s_]*[\[({]\s*(?:in |en )?([^\[\](){}]*?)\s*[\])}]")
_APPENDED = re.compile(r"(.+?)(?:\s*,\s*| / | in )(\S+)")
_SUFFIX = re.compile(
    rf"(.+?)[_ ]({_ACCELERATION}|mm|cm|[umµμ]v|deg|rad|kn|bw|nmm?|m[_/]s|km[_/]?h|lbf?|dps|deg/s)",
    re.I,
)
# One letter is a unit only after an axis or a quantity: "gas_m" is a muscle.
_LETTER = re.compile(
    r"(.*(?:[xyz]|[_ ](?:ml|ap|vt)|force|grf|vertical|acc[a-z]*|height))[_ ](mg|[mng])", re.I
)


def _named(text: str, spellings: dict[str, str]) -> str:
    word = text.strip().lower()
    return next((unit for unit, pattern in spellings.items() if re.fullmatch(pattern, word)), "")


def length_unit(text: str) -> str:
    """Return "mm", "cm" or "m", or nothing for any other text."""
    return _named(text, _LENGTHS)


def time_unit(text: str) -> str:
    """Return a key of `SECONDS` or "frame", or nothing for any other text."""
    return _named(text, _TIMES)


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text.strip("[]() ")))


def split_unit(heading: str) -> tuple[str, str]:
    """Return the label and unit of "Fz [N]", "Fz (N)" or "Fz,N"."""
    for pattern in (_BRACKETED, _APPENDED):
        if (match := pattern.fullmatch(heading)) and match[1] and is_unit(match[2]):
            return match[1], match[2]
    return heading, ""


def split_suffix(label: str) -> tuple[str, str]:
    """Return the stem and unit of a name such as "fz_n" or "heel_x_mm"."""
    if match := _SUFFIX.fullmatch(label) or _LETTER.fullmatch(label):
        unit = match[2].lower().replace("_", "/")
        spelled = {
            "n": "N",
            "kn": "kN",
            "nm": "Nm",
            "nmm": "Nmm",
            "uv": "uV",
            "mv": "mV",
            "bw": "BW",
        }
        if re.fullmatch(_ACCELERATION, match[2], re.IGNORECASE):
            unit = re.sub(r"/?s.*", "/s2", unit)
        return match[1], spelled.get(unit, unit)
    return label, ""
