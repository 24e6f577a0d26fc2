"""TrackMate: its XML of a whole session, its XML of tracks alone, and its table of spots. Frames are from 0.

A TrackMate track may split and merge, and ours may not: each of its branches becomes a track.
"""

from array import array
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tracking.core.arrays import Floats, Ints, rows_by_label
from tracking.core.errors import InputError
from tracking.formats.delimited import Table
from tracking.formats.hints import Ambiguous, Hints
from tracking.formats.labels import NO_ID, Labels
from tracking.formats.recording import Recording
from tracking.formats.times import seconds_in
from tracking.formats.units import unit_named
from tracking.formats.xml_elements import Element, Xml

_FEATURES = ("FRAME", "POSITION_X", "POSITION_Y", "POSITION_Z", "RADIUS")


def read_model(xml: Xml, hints: Hints) -> Labels | None:
    """The spots of the tracks that passed the session's filters."""
    if xml.root.tag != "TrackMate":
        return None
    spots, edges = array("d"), array("d")
    names: dict[int, str] = {}
    kept, facts = set(), dict.fromkeys(("Model", "ImageData"), xml.root)
    for element in xml:
        if element.tag == "Spot" and element.attributes.get("VISIBILITY") != "0":
            spots.extend((element.line, element.number("ID"), *map(element.number, _FEATURES)))
        elif element.tag == "Edge" and (above := element.ancestors("Track")):
            edges.extend(
                (*map(element.number, ("SPOT_SOURCE_ID", "SPOT_TARGET_ID")), above[0].number("TRACK_ID"))
            )
        elif element.tag == "Track":
            names[int(element.number("TRACK_ID"))] = element.attributes.get("name", "")
        elif element.tag == "TrackID":
            kept.add(element.number("TRACK_ID"))
        elif element.tag in facts:
            facts[element.tag] = element
    table, links = np.reshape(spots, (-1, 7)), np.reshape(edges, (-1, 3))
    table = table[np.argsort(table[:, 1])]
    links = links[np.isin(links[:, 2], list(kept)) & np.isin(links[:, :2], table[:, 1]).all(axis=1)]
    ends = np.searchsorted(table[:, 1], links[:, :2])
    track = np.full(len(table), float(NO_ID))
    track[ends] = links[:, 2:]
    model, image = facts["Model"].attributes, facts["ImageData"]
    unit = _unit(model.get("spatialunits", ""), xml.name, hints)
    labels = _spots(xml.name, table[:, 0].astype(int), track, table[:, 2:], unit)
    labels = _in_branches(labels, ends, names)
    if "pixelwidth" not in image.attributes:
        return labels
    pixel, size = image.number("pixelwidth"), (int(image.number("width")), int(image.number("height")))
    recording = _recording(image, "timeinterval", model.get("timeunits", ""))
    if pixel <= 0 or not np.isclose(pixel, image.number("pixelheight"), 1e-3):
        return replace(labels, recording=recording)
    return replace(labels, px_per_unit=1 / pixel, recording=recording).stating(
        size=size if min(size) > 0 else None
    )


def read_tracks(xml: Xml, hints: Hints) -> Labels | None:
    """What "Export tracks to XML file" writes."""
    if xml.root.tag != "Tracks":
        return None
    spots, track = array("d"), 0
    for element in xml:
        track += element.tag == "particle"
        if element.tag == "detection":
            spots.extend((element.line, track, *map(element.number, "txyz"), 0))
    table, root = np.reshape(spots, (-1, 7)), xml.root.attributes
    unit = _unit(root.get("spaceUnits", ""), xml.name, hints)
    labels = _spots(xml.name, table[:, 0].astype(int), table[:, 1], table[:, 2:], unit)
    labels = replace(labels, recording=_recording(xml.root, "frameInterval", root.get("timeUnits", "")))
    return _in_branches(labels, _nearest_links(labels), {})


def read_table(table: Table, hints: Hints) -> Labels | None:
    """The table of spots. It has no links, so in a track that splits a spot follows the nearest one."""
    if table.header("SPOT_SOURCE_ID") or table.header("TRACK_ID", "NUMBER_SPOTS"):
        raise InputError(f"{table.name} is TrackMate's table of edges or tracks. Give its table of spots.")
    if (header := table.header(*_FEATURES[:3])) is None:
        return None
    if "POSITION_X" not in header.titles and header.place("POSITION_T") is None:
        return None  # Anyone's table may have a position_x, and may count its frames from 1.
    values, lines = header.read(*_FEATURES, "TRACK_ID", "POSITION_T")
    features = np.column_stack([values.get(name, np.zeros(len(lines))) for name in _FEATURES])
    track = np.nan_to_num(values.get("TRACK_ID", np.full(len(lines), np.nan)), nan=NO_ID)
    unit, time_unit = (header.unit(header.place(name) or 0) for name in ("POSITION_X", "POSITION_T"))
    unit_s = seconds_in(time_unit) if "POSITION_T" in values else None
    times_s = values["POSITION_T"] * unit_s if unit_s else None
    labels = _spots(table.name, lines, track, features, _unit(unit, table.name, hints), times_s)
    return _in_branches(labels, _nearest_links(labels), {})


def _unit(stated: str, name: str, hints: Hints) -> str:
    """Positions are in the unit of the image's calibration, which tables before version 7 do not name."""
    if (unit := hints.unit or unit_named(stated)) is None:
        named = f"calls {stated[:20]!r}" if stated else "does not name"
        cause = f"{name} is in the unit of its image's calibration, which it {named}."
        raise Ambiguous(cause, "unit", "um", "mm", "cm", "m", "px")
    return unit


def _spots(
    name: str, lines: Ints, track: Floats, features: Floats, unit: str, time_s: Floats | None = None
) -> Labels:
    frame, x, y, z, radius = features.T
    where, points = (lines, frame + 1, track), np.column_stack([x, y])
    labels = Labels.from_points(name, "trackmate", where, points, 2 * radius, unit=unit, time_s=time_s)
    is_flat = len(np.unique(z)) < 2
    return labels if is_flat else labels.noting(f"{name} is in three dimensions. Only x and y are measured.")


def _recording(element: Element, attribute: str, unit: str) -> Recording | None:
    step_s = element.number(attribute) * (seconds_in(unit) or 0) if attribute in element.attributes else 0
    return Recording.at_rate(1 / step_s) if step_s > 0 else None


def _nearest_links(labels: Labels) -> Ints:
    """Pairs of rows, shape (links, 2): each spot with the nearest in its track's frame before."""
    links, points = [np.empty((0, 2), int)], labels.box[:, :2] + labels.box[:, 2:] / 2
    for id, rows in rows_by_label(labels.id).items():  # type: ignore[arg-type]
        frames = [rows[own] for own in rows_by_label(labels.frame[rows]).values()]  # type: ignore[arg-type]
        for before, after in pairwise(frames) if id != NO_ID else ():
            apart = np.linalg.norm(points[before, None] - points[after], axis=2)
            links.append(np.column_stack([before[apart.argmin(axis=0)], after]))
    return np.concatenate(links)


def _in_branches(labels: Labels, links: Ints, names: dict[int, str]) -> Labels:
    """A track's first branch keeps its id and name. The others get new ids, and a number after the name."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    earlier, later = np.take_along_axis(links, np.argsort(labels.frame[links], axis=1), axis=1).T
    is_plain = (np.bincount(earlier)[earlier] == 1) & (np.bincount(later)[later] == 1)
    graph = coo_array((is_plain[is_plain], (earlier[is_plain], later[is_plain])), (len(labels),) * 2)
    ids, free = labels.id.copy(), int(labels.id.max(initial=0)) + 1
    branch_counts: Counter[int] = Counter()
    branches = rows_by_label(connected_components(graph, directed=False)[1]).values() if len(labels) else []
    for rows in sorted(branches, key=lambda rows: labels.frame[rows].min()):
        branch_counts[track := int(labels.id[rows[0]])] += 1
        if track != NO_ID and branch_counts[track] > 1:
            ids[rows], names[free] = free, f"{names.get(track) or f'Track_{track}'}.{branch_counts[track]}"
            free += 1
    named = {id: name for id, name in names.items() if name and id in ids}
    split = replace(labels, id=ids).stating(names=named)
    note = f"{labels.name}: some tracks split or merge. Each of their branches is a track of its own."
    return split.noting(note) if (ids != labels.id).any() else split
