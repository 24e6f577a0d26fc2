"""Any table with a row for each box, point or pose: MOTChallenge's, our own, or one with other titles."""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import around
from tracking.formats import mot
from tracking.formats.box_table import STATES, BoxTable
from tracking.formats.column_names import attribute_places, part_places
from tracking.formats.column_order import MOT_ORDER
from tracking.formats.delimited import Column, Table, Vocabulary
from tracking.formats.hints import Hints
from tracking.formats.identities import numbered
from tracking.formats.labels import NO_ID, Labels, confidences
from tracking.formats.pose_projects import LEAST_LIKELIHOOD, animals
from tracking.formats.poses import AXES, Pose, plain_word
from tracking.formats.times import are_in_order, frames_at, seconds_in
from tracking.formats.units import unit_named

_POINTS = (("left", "top"), ("centre_x", "centre_y"), ("x", "y"))
_FROM_0 = ({"frame_idx", "instance.score"}, {"frame", "particle", "mass"})
"""The titles by which SLEAP's and trackpy's tables are known. Their frames count from 0."""
_LONGEST_STEP_S = 2
"""A bare `time` whose steps are longer may be in milliseconds, and gives no frame rate."""


def read(table: Table, hints: Hints) -> Labels | None:
    """The rows of a table that no other reader knows."""
    found = BoxTable.of(table, hints)
    return None if found is None else rows_of(found, hints)


def rows_of(table: BoxTable, hints: Hints, later: Table | None = None) -> Labels:
    """The rows of a table whose columns are known, or those of a `later` part of its text."""
    point: tuple[str, ...] = next((pair for pair in _POINTS if table.has(*pair)), ())
    extent = next((pair for pair in (("width", "height"), ("right", "bottom")) if table.has(*pair)), ())
    parts = part_places(table.titles)
    if point == ("x", "y") and not {table.places["x"]} & {places["x"] for places in parts.values()}:
        parts = {"centre": {axis: table.places[axis] for axis in point}} | parts
    is_pose = not extent and (len(parts) > 1 or not point)
    is_ours = point == ("x", "y") and bool(extent) and _is_ours(table)

    words = {meaning: Vocabulary() for meaning in ("id", "name", "class") if _holds_words(table, meaning)}
    attributes = attribute_places(table.titles) if is_ours else {}
    columns = [
        *(table.column(meaning, words=known) for meaning, known in words.items()),
        *_numeric_columns(table, is_ours, set(words), bool(table.header or later)),
        *(table.column(meaning, None if extent else np.nan) for meaning in (*point, *extent) if not is_pose),
        *(
            Column(at, f"{axis} of {part}", np.nan)
            for part in parts
            if is_pose
            for axis, at in parts[part].items()
        ),
        *(Column(place, title, np.nan) for title, place in attributes.items()),
        *(Column(place, f"column {place + 1}") for place in table.embedding),
    ]
    values, lines = table.read(columns, later)
    spelt = {meaning: known.spelt(values.pop(meaning)) for meaning, known in words.items()}
    labels = _timed(_identified(table, values, spelt, lines, bool(extent)), table, values, is_ours)
    unit_place = next(iter(parts.values()))["x"] if is_pose else table.places[point[0]]
    labels = replace(labels, unit="px" if is_ours else unit_named(table.unit(unit_place)))
    if is_pose:
        return _as_poses(labels, list(parts), values, hints)
    labels = _with_boxes(
        labels, table, np.column_stack([values[title] for title in (*point, *extent)]), point
    )
    if table.embedding:
        vectors = np.column_stack([values[f"column {place + 1}"] for place in table.embedding])
        labels = replace(labels, embedding=vectors.astype(np.float32))
    if is_ours:
        return _as_ours(
            labels,
            {name: values[name] for name in (*attributes, "state", "group", "arena") if name in values},
        )
    labels = mot.with_flags(labels, values["class"], hints) if "class" in values else labels
    return labels.select(np.all(np.isfinite(labels.box), axis=1))


def _is_ours(table: BoxTable) -> bool:
    """Other tables have an x and a y too, and may mean a corner by them."""
    states = table.cells(table.places["state"]) if table.has("state") else []
    start = ["frame", "times", "id", "x", "y"]
    words = [plain_word(title).removesuffix("px") for title in table.titles if title]
    return words[:5] == start or (bool(states) and states[0].lower() in STATES)


def _holds_words(table: BoxTable, meaning: str) -> bool:
    if meaning == "id" or not table.header:
        return table.is_text(meaning)
    # MOTChallenge's classes are numbers that say which labels count.
    return table.has(meaning) and not (
        meaning == "class" and table.has("visibility") and not table.is_text(meaning)
    )


def _numeric_columns(table: BoxTable, is_ours: bool, worded: set[str], may_skip: bool) -> list[Column]:
    """Unless rows `may_skip` their confidence, one without it was cut short."""
    blanks = {"frame": None, "id": NO_ID, "confidence": 1.0 if may_skip else None}
    blanks |= {"state": None, "group": 0.0, "arena": 0.0} if is_ours else {}
    blanks |= {"class": None} if table.has("visibility") else {}
    blanks |= {} if table.has("frame") and table.is_text("time") else {"time": np.nan if is_ours else None}
    wanted = (meaning for meaning in blanks if table.has(meaning) and meaning not in worded)
    return [table.column(meaning, blanks[meaning]) for meaning in wanted]


def _identified(
    table: BoxTable, values: dict[str, Floats], spelt: dict[str, np.ndarray], lines: Ints, has_boxes: bool
) -> Labels:
    """The rows with their frames, ids, names and classes, and as yet no boxes."""
    is_from_0 = any(titles <= {*table.titles} for titles in _FROM_0)
    frames = values["frame"] + is_from_0 if "frame" in values else frames_at(values["time"])
    ids = values.get("id")
    names: dict[int, str] = {}
    if (
        "name" in spelt
        and "class" in spelt
        and not table.is_text("class")
        and table.cells(table.places["class"])
    ):
        spelt["class"] = spelt.pop("name")  # Ultralytics gives a class's number, then its name.
    if ids is None and (tags := spelt.get("id", None if has_boxes else spelt.get("name"))) is not None:
        distinct, of_row = np.unique(tags.astype(str), return_inverse=True)
        numbers, names = numbered(distinct.tolist())
        ids = np.where(tags == "", NO_ID, np.array(numbers, float)[of_row])
    elif ids is None:
        is_one_animal = not has_boxes and len(np.unique(frames)) == len(frames)
        ids = np.full(len(lines), 1.0 if is_one_animal else NO_ID)
    elif "name" in spelt:
        names = {int(id): name for id, name in zip(ids.tolist(), spelt["name"], strict=True) if name}
    return Labels(
        table.table.name,
        "mot",
        lines,
        frames,
        ids,
        np.zeros((len(lines), 4)),
        {"confidence": confidences(values["confidence"])} if "confidence" in values else {},
        classes=spelt.get("class"),
        open=frozenset({"first_frame"} if "frame" in values and not is_from_0 else ()),
        least_frame=frames.min(initial=np.inf if table.header and not _is_ours(table) else 1),
        facts={"names": names},
    )


def _timed(labels: Labels, table: BoxTable, values: dict[str, Floats], is_ours: bool) -> Labels:
    """With the rows' times, if the table has any that are known to be a video's."""
    if "time" not in values or np.isnan(values["time"]).all():
        return labels
    place, times = table.places["time"], values["time"]
    unit_s = seconds_in(table.unit(place) or "".join(table.titles[place : place + 1]))
    step = float(np.ptp(times)) / max(float(np.ptp(labels.frame)), 1)
    if unit_s is None and not (step < _LONGEST_STEP_S and (times % 1).any()):
        return labels
    times_s = times * (unit_s or 1)
    if not is_ours and not are_in_order(labels.frame, times_s):
        return labels
    return replace(
        labels, time_s=times_s, starts_s=None if table.has("frame") or times_s.min() > 1e8 else 0.0
    )


def _with_boxes(labels: Labels, table: BoxTable, numbers: Floats, point: tuple[str, ...]) -> Labels:
    """`numbers` are each row's point, and then its size or far corner, if it has any."""
    near, size = numbers[:, :2], numbers[:, 2:]
    if not size.size or (table.has("width") and np.isin(size, (0, -1)).all() and len(size) > 1):
        return replace(labels, box=around(near, np.zeros(2)), shape="point")
    if not table.has("width", "height"):
        return replace(labels, box=np.hstack([near, size - near]))
    if point[0] == "centre_x":
        return replace(labels, box=around(near, size))
    is_mot = table.width == len(MOT_ORDER) and table.places[point[0]] == 2 and table.has("confidence")
    questions = {"xy"} if point[0] == "x" and not is_mot else {"box"} if table.header else {"box", "columns"}
    return replace(labels, box=numbers, open=labels.open | questions)


def _as_ours(labels: Labels, columns: dict[str, Floats]) -> Labels:
    for name, most in (("group", 2**31 - 1), ("arena", 2**15 - 1)):
        labels.need_whole(name, columns.get(name, np.zeros(0)), 0, most)
    known = {
        name: values for name, values in columns.items() if not np.isnan(values).all() or "part_" in name
    }
    box = around(labels.box[:, :2], labels.box[:, 2:])
    return replace(
        labels, format="csv", box=box, more=labels.more | known, open=labels.open & {"first_frame"}
    )


def _as_poses(rows: Labels, parts: list[str], values: dict[str, Floats], hints: Hints) -> Labels:
    unknown = np.full(len(rows), np.nan)
    found = np.array(
        [[values.get(f"{axis} of {part}", unknown) for axis in AXES] for part in parts]
    ).transpose(2, 0, 1)
    poses = {
        rows.facts["names"].get(int(id), f"{id:.0f}"): Pose(
            parts, rows.line[own], rows.frame[own], found[own, :, :2], found[own, :, 2]
        )
        for id in np.unique(rows.identified().id)
        for own in [rows.id == id]
    }
    # SLEAP's scores are no likelihoods, and it has left out its own guesses.
    is_likelihood = "confidence" not in rows.more
    least = hints.likelihood if hints.likelihood is not None else LEAST_LIKELIHOOD * is_likelihood
    kept = {field: getattr(rows, field) for field in ("unit", "open", "least_frame", "starts_s")}
    labels = animals(rows.name, "poses", poses, least, **kept)
    return replace(
        labels, time_s=None if rows.time_s is None else rows.time_s[np.searchsorted(rows.line, labels.line)]
    )
