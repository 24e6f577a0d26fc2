"""Every constant of `group-flow`'s model, stage by stage. The equations are those of docs/trackers.md.

Costs are in nats. A size is the square root of an object's area.
"""

from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Floats

NATS_PER_S = 10.0
"""The log odds per second in view that a blob of an object's size is one. It is the scale of all costs."""


class Ramp(NamedTuple):
    """A function that is linear between some points, and constant beyond them."""

    x: tuple[float, ...]
    y: tuple[float, ...]

    def __call__(self, values: Floats) -> Floats:
        """The function at some values."""
        return np.interp(values, self.x, self.y)


class Sweep(NamedTuple):
    """How much of the future's appearance a pass over the junctions uses. It is itself unsorted at first."""

    memory: float
    """The share that is kept with each further lone tracklet."""
    through: float
    """The share that is kept with each tracklet of a group."""


class _Sizes(NamedTuple):
    roomy: float = 1.3
    """In typical areas: how large one object may well be. Less splits the large; more hides close pairs."""
    one_body: float = 1.1
    """In objects: the most that the area of a convex blob counts for, so that a bus stays one."""
    convex: float = 0.92
    """The share of its ellipse that a blob without a waist fills. Less takes pairs for one body."""
    upright: float = 1.6
    """The usual height over width from which objects are taken to stand."""
    two_abreast: float = 2.6
    """In typical areas. Upright bodies side by side leave no waist, so up to here shape says nothing."""
    member_sizes: tuple[float, float] = (0.45, 0.92)
    """A blob between these shares of its successor's size is a member. Below is a speck, above the whole."""
    journey: float = 3.0
    """In sizes: how far a chain must get to be an example of a kind. Leaves and flags get less far."""
    small_kind: float = 0.5
    large_kind: float = 1.7
    """In typical areas: lone travellers beyond these are of another kind, as walkers or buses among cars."""
    small_quantile: float = 0.25
    """Which of a small kind stands for it. Higher, the smallest of them count as specks."""
    doubtful_weight: float = 0.02
    """Of a blob that merges, splits or is cut off, in the typical area. More lets groups set that."""
    large_weight: float = 0.1
    """The same for one that is larger than `roomy`."""
    bend: float = 0.04
    """How much less of its ellipse than usual a body that bends may fill, and still be one."""
    least_kind_share: float = 0.02
    """Of all travellers. A rarer kind is likelier made of fragments or groups."""


class _Counts(NamedTuple):
    """Eq. 2 and 3. The ramps give multiples of `NATS_PER_S`."""

    by_area: Ramp = Ramp((0.1, 0.25, 0.7), (-0.3, 0, 1))
    """The belief in an object, by the area in objects. Left admits specks; right loses the half hidden."""
    by_confidence: Ramp = Ramp((0.2, 0.8), (-0.1, 1.5))
    """The same by a detector's confidence. A weak box can continue a track, but cannot pay for a new one."""
    by_speed: Ramp = Ramp((2, 6), (1, 3))
    """A factor on the belief, by the speed in sizes a second. Without it, fast cars cannot pay to enter."""
    swift_frames: int = 5
    """The shortest tracklet whose speed counts. Shorter ones may be chance alignments of noise."""
    by_rank: Ramp = Ramp((0, 1), (0.8, 1))
    """With a known count, a factor by the share of frames among the N largest, so as to outbid a tag."""
    half_hidden: float = 0.2
    """The least belief in a blob beside an occluder, which may be all that shows of an object."""
    speck: float = 0.3
    """With a known count, the least belief per size of a blob. More follows dirt; less loses the faint."""
    spare_area: Ramp = Ramp((0, 0.45), (0, -0.6))
    """The cost of a further object, by the area in objects that those present leave unexplained."""
    crowding: Ramp = Ramp((-2, 0, 0.3), (0.8, 0.25, 0.02))
    """The same by the room that is left for it. More breaks tracks at occlusions; less lets phantoms ride."""
    area_weight: Ramp = Ramp((0.075, 0.5), (0.15, 1))
    """A factor on both, by the speed in sizes a second: a blob that stands still says nothing new."""


class _Entries(NamedTuple):
    """Eq. 4."""

    at_border: float = 2.5
    """More hands the id of one who leaves to one who enters; less breaks tracks along the border."""
    border_steps: float = 2.0
    """The border begins so many of an object's steps inside it, since a fast one is first seen there."""
    at_limit: float = 0.5
    """At the start and end of the footage. It keeps out specks that show only there."""
    getting_lost: float = 12.0
    """With a known count, the cost of going out of sight, and of coming back. Staying away is free."""
    lost_in_company: float = 60.0
    """The same where a blob goes on, and for coming back as a speck. Less loses members of a long huddle."""


class _Doors(NamedTuple):
    radius: float = 4.0
    """In sizes. More takes in passers-by; less misses that the ends around a hole belong together."""
    least_ends: int = 5
    """Fewer makes a door of the place where a huddle breaks up."""
    least_share: float = 0.5
    """Of all comings and goings there. Less makes a door of a post behind which some turned."""
    off_course: float = 3.5
    """The cost of motion from which a gap is no better explained than by any place within three sizes."""
    least_gap_s: float = 0.5
    """A shorter gap is the detector's miss, wherever it leads."""


class _Drifters(NamedTuple):
    persistence: float = 0.5
    """Whatever walks, swims or drives covers more of the way that its velocity foretells."""
    lasting_frames: int = 20
    least_movers: int = 10
    """So many chains of that length must get a size away. Fewer takes slow cars for drifters."""
    least_share: float = 0.2
    """Of the lasting chains, those that get a size away. Less takes flickering leaves for drifters."""
    entry: float = 1 / 3
    """A factor on Eq. 4 in mid-picture. More hands the id of one that fades to a neighbour."""
    step_weight: float = 2.0
    """Of Eq. 7 on a link between chains. Less lets a bead hop, and inflates diffusion; more breaks tracks."""
    births_per_death: float = 2.0
    """Fewer births beside another object, for each such death, are blobs that break up and join."""


class _Lanes(NamedTuple):
    least_way: float = 0.4
    """In sizes. A tracklet that gets less far shows no direction."""
    least_chains: int = 8
    """Also the neighbours that each is compared with. Fewer finds lanes among a few walkers."""
    same_way: float = 0.9
    keeps_on: float = 0.98
    """The shares of tracklets that agree with a neighbour, and with their chain. Walkers have far less."""
    turned_back: float = -0.5
    """The cosine below which a change of direction is no turn at a junction."""
    jitter: float = 0.02
    """In sizes: a step back that is left alone."""
    guess_weight: float = 0.01
    """Of a box that was placed in a group or a gap, against one that was seen."""


class _Closed(NamedTuple):
    steady_share: float = 0.85
    """Of the frames, with the usual count. Less closes a room that people visit."""
    shortest_s: float = 4.0
    """In a shorter clip, a steady count is chance."""
    near: float = 3.0
    """In box lengths: how far from where it was lost an animal may be found, and how far a traveller gets."""
    dash_s: float = 1.0
    """For how long it may also have run unseen, at its top speed."""


class _Links(NamedTuple):
    """Eq. 5 and 6."""

    outside: float = 10.0
    """The cost of a contact whose boxes share nothing. More breaks fast tracks; less joins neighbours."""
    free_outside: float = 0.2
    """The share of a box that may lie outside its successor at no cost."""
    vanishing: float = 3.0
    """The cost for a blob to go out of sight at all. More breaks tracks at posts; less joins strangers."""
    flicker_s: float = 0.3
    """A shorter gap is the detector's flicker, and pays only a part of that."""
    least_gap: int = 6
    """In frames: what is bridged even in a time-lapse, where `max_gap_s` is less than a frame."""
    missed_box: float = 2.0
    """The same for an estimated box. A good fit of motion makes up for it."""
    unseen_per_s: float = 2.0
    """More ends tracks behind long occluders; less lets an object wait for any newcomer."""
    unseen_box_per_s: float = 3.0
    """The same for an estimated box, whose detector seldom misses a whole object for long."""
    height_spread: float = 0.07
    """How much the logarithm of an estimated box's height changes across a link."""
    appearance_range: tuple[float, float] = (-12.0, 4.0)
    """The log odds that appearance may add. To differ is stronger evidence than to be alike."""
    least_share: float = 0.3
    """What appearance leaves of a link's cost at least, so that look-alikes are not linked from afar."""
    candidates: int = 6
    """The cheapest contacts, and the cheapest gaps, that are kept for each end. More take longer."""


class _Gating(NamedTuple):
    margin: float = 1.5
    """In box lengths: how far beside its course an object is looked for."""
    spread: float = 0.4
    """What is added to that, as a share of the way. More finds those who turn, and takes longer."""
    pairs: int = 500_000
    pairs_per_frame: int = 2000
    """The budget that keeps the time for a noisy video in proportion to its length."""


class _Motion(NamedTuple):
    """Eq. 7."""

    freedom: float = 3.0
    """Of Student's t: objects mostly keep their course, and now and then do something else entirely."""
    jitter: float = 0.12
    """In sizes: what a partly hidden object's centre is off by."""
    velocity_jitter: float = 0.04
    """In sizes a frame: what its velocity is off by."""
    blind_scatter: float = 0.5
    """As a share of the way: the further error of a prediction from an unknown velocity."""


class _Walk(NamedTuple):
    """Eq. 7 at the lags that the chains are too short or too few to measure: a random walk takes over."""

    least_pairs: int = 20
    pairs_per_frame: int = 5
    """A lag is measured from so many pairs of moments, and so many more for each of its frames."""
    persistence: float = 0.8
    scatter: float = 0.9
    swerve: float = 1.3
    """Factors for each doubling of the lag. Nearer to 1, an object is held to its course for longer."""
    least_scatter: float = 0.15
    most_swerve: float = 0.8
    unknown: float = 0.4
    """The bounds on those two scales, and their value where no lag was measured."""
    pace: float = 0.5
    """In sizes a second: the usual speed in that case."""


class _Appearance(NamedTuple):
    """Eq. 8."""

    directions: int = 12
    """More tell more objects apart, and overfit a short video."""
    shrinkage: float = 0.1
    """The least share by which the covariance within identities is drawn to its diagonal."""
    least_variance: float = 0.05
    """What is added to that diagonal, as a share of the total. Less trusts a feature that seldom varies."""
    freedom: float = 6.0
    """Of Student's t, so that one direction, spoilt by a shadow, cannot outvote the others."""
    full_frames: int = 8
    """A shorter tracklet weighs less. A longer one weighs no more, because its frames err together."""
    example_weight: float = 0.7
    """The least weight of a tracklet to learn from."""
    overlap_weight: float = 1.5
    """A box loses this many times the share of it that others overlap."""
    drift_beyond_chains: float = 1.0
    drift_beyond_paths: float = 0.2
    """Variances that the examples do not show. Less trusts appearance over motion when the light changes."""


class _Identities(NamedTuple):
    """Eq. 9."""

    first_sweeps: tuple[Sweep, ...] = (Sweep(0.0, 0.05), Sweep(0.0, 1.0), Sweep(0.8, 1.0))
    second_sweeps: tuple[Sweep, ...] = (Sweep(0.0, 0.05), Sweep(0.0, 1.0), Sweep(0.7, 1.0), Sweep(0.95, 1.0))
    """Each looks further ahead than the last."""
    past_memory: float = 0.95
    """The share of the past's appearance that is kept with each lone tracklet. More carries errors on."""
    link_weight: float = 0.5
    """A link's own cost partly repeats the transition cost, so it counts for less."""
    unknown_transition: float = 6.0
    """The cost of a transition with an end that was never seen alone: about that of a random place."""
    clear_box: float = 0.4
    """The least weight of a tracklet of estimated boxes by whose motion a transition is judged."""
    sure_margin: float = 8.0
    """A path is one pseudo-label across junctions with a wider margin. Less teaches the model its errors."""
    handover: float = 10.0
    """The cost of motion and appearance above which one who comes back from the border is somebody else."""
    handover_margin: float = 0.1
    """In sizes: how near to the border that may happen."""
    handover_context: int = 4
    """The tracklets on either side whose appearance is compared for that."""


class _FalseTracks(NamedTuple):
    left_behind_s: float = 3.0
    """What stands alone for longer, and never moves alone, was put down by somebody."""
    resident: float = 0.9
    """The share of the footage from which something that never moves is a resting object."""
    cover: float = 4.0
    """A blob of this many times the area of an object, or of all of a known count, covers them."""
    carrier: float = 1.5
    own_s: float = 0.5
    """Unless it was under `carrier` times its area for so long before, a covering blob brought it."""


SIZES, COUNTS, ENTRIES, LINKS, GATING = _Sizes(), _Counts(), _Entries(), _Links(), _Gating()
MOTION, APPEARANCE, IDENTITIES, FALSE_TRACKS = _Motion(), _Appearance(), _Identities(), _FalseTracks()
DOORS, DRIFTERS, LANES, CLOSED, WALK = _Doors(), _Drifters(), _Lanes(), _Closed(), _Walk()
