"""Visits to zones, and the end points that follow from them. docs/measures.md states the entry rule."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tracking.analytics.ledger import Ledger, contrast, mean, ratio
from tracking.analytics.locomotion import step_lengths
from tracking.analytics.outlines import narrowness_px, signed_distance
from tracking.analytics.paths import Paths
from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.layout import Layout
from tracking.core.shapes import Zone

_EDGE_SHARE = 0.01
"""A zone that is drawn to within this share of the picture's edge is meant to reach it."""


def time_column(zone_name: str) -> str:
    """The name of the column that holds the time in a zone."""
    return f"time_in_{zone_name}_s"


def visits_column(zone_name: str) -> str:
    """The name of the column that holds the visits to a zone."""
    return f"visits_to_{zone_name}"


@dataclass(frozen=True, eq=False)
class _Presence:
    """Where each row stands to one zone. All have shape (rows,)."""

    is_inside: Bools
    is_hovering: Bools
    """Outside, but by too little to end the visit that is under way."""
    is_clear: Bools
    """Far enough outside to end a visit, or the first row of a path."""


def record(ledger: Ledger, layout: Layout, latency_s: Floats) -> None:
    """Time, distance and visits for every zone. `latency_s` is each row's time since its trial began."""
    paths, step = ledger.paths, step_lengths(ledger.paths, layout)
    ledger.add_events("visits", np.zeros(0, int), zone="", duration_s=0.0, end_s=0.0, end_frame=0)
    if not layout.zones:
        return
    step_px, margin_px = paths.lengths(paths.place), _margins_px(paths, layout)
    inset = _EDGE_SHARE * np.array(layout.picture_size or (0, 0)) + 1e-3
    inner = paths.view + np.r_[inset, -inset]
    zones = {name: _presence(paths, parts, margin_px, inner) for name, parts in layout.zones_by_name.items()}
    is_held = np.logical_or.reduce([zone.is_hovering for zone in zones.values()])
    arm_entries = []
    for (name, zone), parts in zip(zones.items(), layout.zones_by_name.values(), strict=True):
        firsts, lasts, duration_s = _visits(paths, zone, is_held)
        ledger.add_time(time_column(name), zone.is_inside)
        ledger.add_steps(f"distance_in_{name}_px", step_px * zone.is_inside)
        ledger.add_steps(f"distance_in_{name}_{layout.unit}", step * zone.is_inside)
        ledger.add_at(visits_column(name), firsts)
        ledger.add_at(f"length of visits to {name}", firsts, duration_s)
        record_latency(ledger, name, firsts, latency_s)
        end = {"end_s": paths.time_s[lasts] + paths.step_s[lasts], "end_frame": paths.frame[lasts]}
        ledger.add_events("visits", firsts, zone=name, duration_s=duration_s, **end)
        if parts[0].role == "arm":
            arm_entries.append(firsts)
    if arm_entries:
        _record_alternation(ledger, arm_entries)


def record_latency(ledger: Ledger, name: str, entries: Ints, latency_s: Floats) -> None:
    """The time of each track's first entry, from some rising rows."""
    paths = ledger.paths
    first = entries[np.unique(paths.ids[paths.path[entries]], return_index=True)[1]]
    ledger.add_mean(f"latency to {name}", np.maximum(latency_s[first], 0), first)


def columns(sums: pd.DataFrame, layout: Layout) -> dict[str, pd.Series]:
    """What users read, from any sum of what was recorded."""
    found: dict[str, pd.Series] = {}
    for name in layout.zones_by_name:
        time_s, visits = sums[time_column(name)], sums[visits_column(name)]
        distances = (f"distance_in_{name}_px", f"distance_in_{name}_{layout.unit}")
        found |= {
            time_column(name): time_s,
            f"share_in_{name}": ratio(time_s, sums["duration_s"]),
            visits_column(name): visits.astype(int),
            f"mean_visit_to_{name}_s": ratio(sums[f"length of visits to {name}"], visits),
            f"latency_to_{name}_s": mean(sums, f"latency to {name}"),
            **{column: sums[column] for column in distances},
        }
    target, control = (
        [time_column(name) for name, parts in layout.zones_by_name.items() if parts[0].role == role]
        for role in ("target", "control")
    )
    if target and control:
        found["preference_index"] = contrast(sums, target, control)
    if "arm_entries" in sums:
        found |= {name: sums[name].astype(int) for name in ("arm_entries", "alternations")}
        found["alternation_share"] = ratio(sums["alternations"], sums["triads"])
    return found


def transitions(visits: pd.DataFrame) -> pd.DataFrame:
    """The visits that follow on another, with its zone as `origin` and their own as `destination`.

    Of the visits that a path began earlier, that is the last to end, but for those that outlast this one.
    """
    visits = visits.sort_values(["path", "time_s"], kind="stable", ignore_index=True)
    origins, current = [], None
    waiting: dict[str, float] = {}
    for path, zone, end_s in zip(visits["path"], visits["zone"], visits["end_s"], strict=True):
        if path != current:
            waiting, current = {}, path
        ended = [other for other, until_s in waiting.items() if until_s <= end_s]
        origins.append(max(ended, key=waiting.__getitem__, default=""))
        waiting = {other: until_s for other, until_s in waiting.items() if other not in ended} | {zone: end_s}
    visits = visits.assign(origin=pd.Series(origins, dtype=str), destination=visits["zone"])
    return visits[visits["origin"] != ""]


def _outside_by(points: Floats, parts: Sequence[Zone], inner: Floats) -> Floats:
    """The signed distance. A zone that reaches the edge of the `inner` picture holds all beyond it too."""
    pulled_in = np.clip(points, inner[:2], inner[2:])
    distance, rows = signed_distance(points, parts), (pulled_in != points).any(axis=1)
    distance[rows] = np.minimum(distance[rows], signed_distance(pulled_in[rows], parts))
    return distance


def _margins_px(paths: Paths, layout: Layout) -> Floats:
    """How far outside a zone each row must be to end a visit: less where it stands in a narrow neighbour."""
    margin_px = np.maximum(paths.width_px / 4, paths.stride_px)[paths.path]
    for zone in layout.zones:
        if (narrow_px := narrowness_px(zone)) < margin_px.max(initial=0):
            rows = signed_distance(paths.point, [zone]) < 0
            margin_px[rows] = np.minimum(margin_px[rows], narrow_px)
    return margin_px


def _presence(paths: Paths, parts: Sequence[Zone], margin_px: Floats, inner: Floats) -> _Presence:
    entry = parts[0].entry
    outside_by = _outside_by(paths.along_body(0.5) if entry == "nose" else paths.point, parts, inner)
    is_inside, is_clear = outside_by < 0, outside_by > margin_px
    is_clear[paths.firsts] = True
    if entry == "body":
        ends = [_outside_by(paths.along_body(share), parts, inner) for share in (0.5, -0.5)]
        is_inside &= _since(is_inside & (np.maximum(*ends) < 0), is_clear)
    is_hovering = (outside_by >= 0) & _since(is_inside, is_clear) & (entry != "nose")
    return _Presence(is_inside, is_hovering, is_clear)


def _since(happens: Bools, resets: Bools) -> Bools:
    """Whether something has happened in or after the latest row that resets."""
    rows = np.arange(len(happens))
    return np.maximum.accumulate(np.where(happens, rows, -1)) >= np.maximum.accumulate(rows * resets)


def _visits(paths: Paths, zone: _Presence, is_held: Bools) -> tuple[Ints, Ints, Floats]:
    """Per visit: its first and last row inside, and the seconds inside.

    A visit begins with the first spell inside that gets beyond the hold of the zone that was left.
    """
    starts, _ = paths.runs(zone.is_inside)
    has_entered = np.zeros(len(is_held), bool)
    has_entered[starts[np.searchsorted(starts, np.flatnonzero(zone.is_inside & ~is_held), "right") - 1]] = (
        True
    )
    rows = np.flatnonzero(zone.is_inside & _since(has_entered, zone.is_clear))
    _, firsts, visit = np.unique(np.cumsum(zone.is_clear)[rows], return_index=True, return_inverse=True)
    return rows[firsts], rows[np.roll(firsts, -1) - 1], np.bincount(visit, paths.step_s[rows]).astype(float)


def _record_alternation(ledger: Ledger, entries_by_arm: list[Ints]) -> None:
    """Every entry from a track's third on ends a triad. A triad of three different arms is an alternation."""
    rows = np.concatenate(entries_by_arm)
    order = np.argsort(rows, kind="stable")
    rows, arm = rows[order], np.repeat(range(len(entries_by_arm)), list(map(len, entries_by_arm)))[order]
    track = ledger.paths.ids[ledger.paths.path[rows]]
    is_triad = track[2:] == track[:-2]
    differ = (arm[2:] != arm[1:-1]) & (arm[2:] != arm[:-2]) & (arm[1:-1] != arm[:-2])
    ledger.add_at("arm_entries", rows)
    ledger.add_at("triads", rows[2:][is_triad])
    ledger.add_at("alternations", rows[2:][is_triad & differ])
