from tests.engine.corrections.scenes import Desk, tracks_of
from tracking.core.result import Doubt
from tracking.core.tracks import Tracks
from tracking.corrections.edits import Accept, Delete, Join, Split, Swap
from tracking.corrections.review import moment_of, open_doubts

MERGE = Doubt("merge", 10, 14, (1, 2), 0.4, 12)
GAP = Doubt("gap", 20, 22, (3,), 0.9, 20)


def spans_of(tracks):
    return {track: tuple(tracks.frame[rows[[0, -1]]].tolist()) for track, rows in tracks.rows_by_id().items()}


def queue(desk, *doubts):
    return open_doubts(doubts, desk.log, spans_of(desk.tracks))


def three_tracks():
    return Desk(tracks_of(dict.fromkeys((1, 2, 3), range(1, 31))))


def test_the_most_doubtful_comes_first_and_a_settled_one_leaves_until_that_is_undone():
    desk = three_tracks()
    desk.edit(Accept(), doubts=(1,))
    assert list(queue(desk, MERGE, GAP)) == [0]
    desk.undo()
    assert list(queue(desk, MERGE, GAP)) == [1, 0]


def test_a_doubt_follows_its_objects_through_an_earlier_swap():
    desk = three_tracks()
    desk.edit(Swap(track=1, other=3, frame=5))
    moment = moment_of(queue(desk, MERGE)[0], desk.tracks, spans_of(desk.tracks), fps=10)
    assert moment.repair == Swap(track=3, other=2, frame=12)
    assert [(p.before.frame, p.after.frame, p.after.box[1]) for p in moment.passages] == [
        (6, 18, 100),
        (6, 18, 200),
    ]


def test_a_doubt_is_dropped_when_another_edit_has_removed_its_cause():
    desk = three_tracks()
    desk.edit(Delete(track=2))
    desk.edit(Split(track=3, frame=20))
    assert queue(desk, MERGE, GAP) == {}


def test_a_loose_end_is_offered_the_track_that_starts_nearby_and_the_join_settles_both_ends():
    left = {1: 0, 2: 500, 3: 15}
    rows = [(frame, track) for track in left for frame in (range(1, 11) if track == 1 else range(15, 21))]
    desk = Desk(Tracks.of(*zip(*rows, strict=True), [(left[track], 0, 10, 10) for _, track in rows]))
    ends = [Doubt("end", 10, 10, (1,), 0.5, 10), *(Doubt("start", 15, 15, (t,), 0.5, 15) for t in (2, 3))]

    repairs = [moment_of(end, desk.tracks, spans_of(desk.tracks), fps=10).repair for end in ends]
    assert repairs == [Join(track=1, other=3), None, Join(track=1, other=3)]
    desk.edit(repairs[0])
    assert list(queue(desk, *ends)) == [1]
