"""What animals do to each other: contact, approach and following, and how well a group is aligned."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from tracking.analytics.bouts import LAPSE_S
from tracking.analytics.ledger import Ledger, mean
from tracking.analytics.neighbours import frame_batches, joined_spells, spell_table
from tracking.analytics.paths import Paths
from tracking.core.arrays import Bools, Floats, Ints, spans_to_indices
from tracking.core.layout import Layout
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks


@dataclass(frozen=True)
class _Rules:
    """Distances are in the mean body length of the two animals."""

    contact_gap: float = 0.1
    """Between the bodies' outlines. It allows for whiskers, and for outlines that are only ellipse-like."""
    range: float = 3.0
    """Between the centres. Further apart, animals neither approach nor follow."""
    moving_per_s: float = 0.5
    least_following_s: float = 0.5


_RULES = _Rules()
_BEHAVIOURS = {"contact": "contacts", "approach": "approaches", "following": "follows"}


@dataclass(frozen=True, eq=False)
class Interactions:
    """What happened between the animals of some tracks."""

    bouts: pd.DataFrame
    """`id` does the `behaviour` to `other_id`. A contact stands once, under the lower id."""
    polarisation: Floats
    """For each row of the tracks, the length of the mean heading in its frame and arena; NaN when alone."""


@dataclass(frozen=True, eq=False)
class _Bodies:
    """Rows of the tracks as capsules that move, in pixels and seconds."""

    centre: Floats
    velocity: Floats
    heading: Floats
    length: Floats
    width: Floats


def interactions(
    tracks: Tracks, batches: Iterable[Paths], timeline: Timeline, layout: Layout
) -> Interactions:
    """Look at every pair that shares a frame and an arena. `batches` are the paths of all the tracks."""
    bodies, polarisation = _bodies(len(tracks), batches), np.empty(len(tracks), np.float32)
    found: dict[str, list[Ints]] = {behaviour: [np.zeros((4, 0), int)] for behaviour in _BEHAVIOURS}
    for rows in frame_batches(tracks):
        meeting = np.unique(tracks.frame[rows].astype(int) << 16 | tracks.arena[rows], return_inverse=True)[1]
        polarisation[rows] = _polarisation(bodies.heading[rows], meeting)
        range_px = _RULES.range * max(float(bodies.length[rows].max()), 1)
        tree = KDTree(np.column_stack([bodies.centre[rows], 2 * range_px * meeting]))
        near = rows.start + tree.query_pairs(range_px, output_type="ndarray").T
        one, other = np.hstack([near, near[::-1]])
        for behaviour, holds in _behaviours(bodies, tracks, one, other, layout.behaviour.facing_deg).items():
            frame = tracks.frame[one[holds]]
            found[behaviour].append(
                joined_spells(np.stack([tracks.id[one[holds]], tracks.id[other[holds]], frame, frame]))
            )
    lapse = int(LAPSE_S * timeline.fps + 1e-6)
    contact, approach, following = (joined_spells(np.hstack(found[name]), lapse) for name in _BEHAVIOURS)
    tables = {
        "contact": spell_table(contact[:, contact[0] < contact[1]], timeline),
        "approach": spell_table(_ending_in(approach, contact, lapse), timeline),
        "following": spell_table(following, timeline).query(f"duration_s >= {_RULES.least_following_s}"),
    }
    bouts = pd.concat([table.assign(behaviour=behaviour) for behaviour, table in tables.items()])
    return Interactions(bouts.sort_values(["first_frame", "id", "other_id"], ignore_index=True), polarisation)


def record(ledger: Ledger, found: Interactions) -> None:
    """Each animal's bouts of each behaviour, and its time in them with anyone."""
    paths = ledger.paths
    ids, rank = np.unique(paths.ids[paths.path], return_inverse=True)
    row_keys = rank << 32 | paths.frame
    for behaviour in _BEHAVIOURS:
        bouts = found.bouts[found.bouts["behaviour"] == behaviour]
        if behaviour == "contact":
            bouts = pd.concat([bouts, bouts.assign(id=bouts["other_id"])])
        bouts = bouts[bouts["id"].isin(ids)]
        keys = np.searchsorted(ids, bouts["id"]) << 32 | bouts[["first_frame", "last_frame"]].to_numpy().T
        firsts, lasts = np.searchsorted(row_keys, keys)
        holds = np.zeros(len(row_keys), bool)
        holds[spans_to_indices(firsts, lasts - firsts + 1)] = True
        ledger.add_time(f"{behaviour}_s", holds)
        ledger.add_at(_BEHAVIOURS[behaviour], firsts)
    ledger.add_mean("polarisation", found.polarisation[paths.row])


def columns(sums: pd.DataFrame) -> dict[str, pd.Series]:
    """What users read, from any sum of what was recorded."""
    found: dict[str, pd.Series] = {}
    for behaviour, bouts in _BEHAVIOURS.items():
        found |= {f"{behaviour}_s": sums[f"{behaviour}_s"], bouts: sums[bouts].astype(int)}
    return found | {"polarisation": mean(sums, "polarisation")}


def _bodies(row_count: int, batches: Iterable[Paths]) -> _Bodies:
    values = np.empty((row_count, 8), np.float32)
    for paths in batches:
        length, of_ellipse = paths.length_px, 4 / np.pi * paths.attribute("area_px") / paths.length_px
        usual = pd.Series(of_ellipse).groupby(paths.path).transform("median").to_numpy()
        width = np.minimum(np.where(np.isnan(usual), paths.width_px[paths.path], usual), length)
        values[paths.row] = np.column_stack([paths.point, paths.velocity, paths.heading, length, width])
    return _Bodies(values[:, 0:2], values[:, 2:4], values[:, 4:6], values[:, 6], values[:, 7])


def _polarisation(heading: Floats, meeting: Ints) -> Floats:
    count = np.bincount(meeting)
    resultant = np.hypot(*(np.bincount(meeting, along) for along in heading.T))
    return np.where(count > 1, resultant / count, np.nan)[meeting]


def _behaviours(
    bodies: _Bodies, tracks: Tracks, one: Ints, other: Ints, angle_deg: float
) -> dict[str, Bools]:
    """For pairs of rows, what the one is doing to the other."""
    length = (bodies.length[one] + bodies.length[other]) / 2
    towards, own, theirs = bodies.centre[other] - bodies.centre[one], *bodies.velocity[[one, other]]
    distance, own_speed, their_speed = (np.hypot(*vector.T) for vector in (towards, own, theirs))
    cosine, moving = np.cos(np.radians(angle_deg)), _RULES.moving_per_s * length
    in_contact = (tracks.group[one] > 0) & (tracks.group[one] == tracks.group[other])
    close = np.flatnonzero(distance < 1.5 * length)
    in_contact[close] |= _gaps(bodies, one[close], other[close]) <= _RULES.contact_gap * length[close]
    pursues = (_dot(own, towards) >= cosine * own_speed * distance) & (own_speed > moving)
    pursues &= distance <= _RULES.range * length
    is_alike = (_dot(own, theirs) >= cosine * own_speed * their_speed) & (their_speed > moving)
    return {
        "contact": in_contact,
        "approach": pursues & ~in_contact & (_dot(own - theirs, towards) > 0),
        "following": pursues & is_alike,
    }


def _gaps(bodies: _Bodies, one: Ints, other: Ints) -> Floats:
    """The distance between the outlines of two capsules, each taken as a row of five discs."""
    shares = np.linspace(-0.5, 0.5, 5)[:, None, None]
    own, theirs = (
        bodies.centre[rows] + shares * (bodies.length - bodies.width)[rows, None] * bodies.heading[rows]
        for rows in (one, other)
    )
    between = np.min([np.linalg.norm(theirs - disc, axis=-1).min(axis=0) for disc in own], axis=0)
    return between - (bodies.width[one] + bodies.width[other]) / 2


def _ending_in(spells: Ints, contacts: Ints, lapse: int) -> Ints:
    """The spells upon whose end a contact of the same pair begins."""
    begun = set(map(tuple, contacts[:3].T.tolist()))
    leads_there = [
        any((one, other, last + wait) in begun for wait in range(1, lapse + 2))
        for one, other, _, last in spells.T.tolist()
    ]
    return spells[:, np.array(leads_there, bool)]


def _dot(a: Floats, b: Floats) -> Floats:
    return (a * b).sum(axis=1)
