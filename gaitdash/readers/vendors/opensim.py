"""OpenSim MOT and STO files: ground reaction forces, joint angles, muscle activity."""

import re
from collections.abc import Iterator

from gaitdash.readers import table
from gaitdash.readers.event_names import side_named
from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.text.builder import Builder
from gaitdash.readers.text.columns import Column
from gaitdash.readers.text.header import Header, data_rows
from gaitdash.readers.text.sheet import Sheet
from gaitdash.recording.events import Side

_GROUND = (
    # ground_force_vx, l_ground_force_px, ground_force2_vx, ground_force_r_vx, ground_force_vx_l
    re.compile(
        r"(?P<stem>.*(?:force|grf).*?)_?(?P<kind>[vp])(?P<axis>[xyz])(?P<tail>_?[lr\d])?", re.I
    ),
    # f1_1 and p1_1, as OpenSim's own C3D converter writes them
    re.compile(r"(?P<kind>[fp])(?P<stem>\d+)_(?P<axis>[123xyz])(?P<tail>)", re.I),
)
_TORQUE = re.compile(
    r".*(?:ground|plate|fp\d).*(?:torque|moment).*|.*force.*_m[xyz]|m\d+_[123xyz]", re.I
)


def recognises(sheet: Sheet) -> bool:
    return sheet.find(r"endheader|nColumns\s*=|datacolumns\s") is not None


def read(sheet: Sheet) -> StoredRecording:
    end = sheet.find("endheader")
    if end is None or end + 2 >= len(sheet):
        raise sheet.source.error(
            "is an OpenSim file that is cut off before its data. Export it again."
        )
    if sheet.field("DataType", end).lower() not in ("", "double"):
        raise sheet.source.error(
            "is an OpenSim table of vectors or quaternions. Flatten it to one number a column."
        )
    if sheet.separator == "\t" and all(" " in cell for cell in sheet.cells(end + 2)[:1]):
        sheet.separator = " "
    start, stop = data_rows(sheet, end + 1)
    labels = sheet.cells(start - 1) if start > end + 1 else []
    if len(labels) == 1:
        labels = labels[0].split()
    loaded = table.load(sheet, Header(0, start, stop, labels, [""] * len(labels)))
    for timer in loaded.timers[:1]:
        loaded.timers[0] = Column(timer.label, timer.values, timer.unit or "s")
    clock = loaded.clock()
    declared = sheet.field_number("nRows|datarows", end)
    sheet.source.note_shortfall(declared, len(loaded.block), clock.rate_hz)

    builder = Builder(sheet, "OpenSim MOT")
    plates = _plates(loaded.columns)
    sides = _sides([stem for stem, _ in plates])
    claimed: list[Column] = []
    torques = [column for column in loaded.columns if _TORQUE.fullmatch(column.label)]
    for (_, parts), side, moment in zip(plates, sides, _moments(plates, torques), strict=True):
        force = [parts.get(f"v{axis}") for axis in "xyz"]
        centre = [parts[key] for axis in "xyz" if (key := f"p{axis}") in parts]
        # A profile finds a plate by its label, which should not depend on the columns' order.
        named = {"label": f"{side.capitalize()} foot"} if side and sides.count(side) == 1 else {}
        unit = _length_unit(centre)
        builder.add_plate(clock, force, centre, moment, side=side, length_unit=unit, **named)
        claimed += parts.values()
    if plates:
        claimed += torques
    builder.add_channels(clock, [c for c in loaded.columns if c in claimed], of_plate=True)
    builder.add_columns(clock, [c for c in loaded.columns if c not in claimed])
    return builder.finish()


def _plates(columns: list[Column]) -> list[tuple[str, dict[str, Column]]]:
    """Group force and point columns by their stem. Old files use one stem for both feet."""
    plates: list[tuple[str, dict[str, Column]]] = []
    for column in columns:
        if match := _GROUND[0].fullmatch(column.label) or _GROUND[1].fullmatch(column.label):
            stem = f"{match['stem']}_{match['tail'] or ''}".lower()
            key = f"{match['kind']}{match['axis']}".lower().translate(str.maketrans("f123", "vxyz"))
            parts = next((p for name, p in plates if name == stem and key not in p), None)
            if parts is None:
                plates.append((stem, parts := {}))
            parts[key] = column
    return [(stem, parts) for stem, parts in plates if any(key[0] == "v" for key in parts)]


def _moments(
    plates: list[tuple[str, dict[str, Column]]], torques: list[Column]
) -> Iterator[list[Column | None]]:
    """Yield each plate's torque: the first unclaimed columns that are named as its force is."""

    def key(column: Column) -> str:
        return re.sub(
            r"force|grf|torque|moment|[vm](?=[xyz](_?[lr\d])?$)|^[fm](?=\d)|_",
            "",
            column.label.lower(),
        )

    left = list(torques)
    for _, parts in plates:
        moment: list[Column | None] = []
        for force in (parts.get(f"v{axis}") for axis in "xyz"):
            own = next((i for i, c in enumerate(left) if force and key(c) == key(force)), None)
            moment.append(None if own is None else left.pop(own))
        yield moment


def _sides(stems: list[str]) -> list[Side]:
    """Beside a left foot, the one without a prefix is the right."""
    sides = [
        next(filter(None, map(side_named, re.findall("[a-z]+", stem))), side_named(""))
        for stem in stems
    ]
    if sorted(sides) == ["", "left"]:
        return [side or "right" for side in sides]
    return sides


def _length_unit(centre: list[Column]) -> str:
    """OpenSim works in metres, but converters sometimes leave millimetres."""
    far = any((abs(column.values) > 50).mean() > 0.05 for column in centre)
    return "mm" if far else "m"
