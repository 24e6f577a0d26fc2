"""Random edits, undos and redos by two people, against a dictionary of boxes."""

from contextlib import suppress

from hypothesis import given
from hypothesis import strategies as st

from tests.engine.corrections.scenes import Desk, rows_of, tracks_of
from tests.engine.examples import examples
from tracking.core.errors import InputError
from tracking.corrections.edits import Delete, Join, Place, Split, Swap
from tracking.corrections.steps import Erase, Exchange

FRAMES = range(1, 11)
frames, ids = st.sampled_from(FRAMES), st.integers(1, 5)
edits = st.one_of(
    st.builds(Swap, track=ids, other=ids, frame=frames),
    st.builds(Split, track=ids, frame=frames),
    st.builds(Join, track=ids, other=ids, fill=st.booleans()),
    st.builds(Delete, track=ids, first=frames, last=frames),
    st.builds(Place, track=st.none() | ids, frame=frames, box=st.tuples(*[st.integers(1, 50)] * 4)),
)
actions = st.tuples(st.sampled_from(["ann", "bob"]), edits | st.sampled_from(["undo", "redo"]))
results = st.fixed_dictionaries({track: st.sets(frames, min_size=2) for track in (1, 2, 3, 4)}).map(tracks_of)


def boxes_of(tracks):
    return {(frame, track): box for frame, track, box, *_ in rows_of(tracks)}


def one_step_at_a_time(original, log):
    boxes = boxes_of(original)
    for step in (step for entry in log.standing.values() for step in entry.change.steps):
        for frame in (frame for frame in FRAMES if step.first <= frame <= step.last):
            own = boxes.pop((frame, step.track), None)
            if isinstance(step, Exchange):
                boxes[frame, step.track], boxes[frame, step.other] = boxes.get((frame, step.other)), own
            elif not isinstance(step, Erase):
                along = (frame - step.first) / max(step.last - step.first, 1)
                boxes[frame, step.track] = [
                    a + along * (b - a) for a, b in zip(step.start, step.end, strict=True)
                ]
    return {key: box for key, box in boxes.items() if box}


@examples(150)
@given(results, st.lists(actions, min_size=4, max_size=16), frames)
def test_edits_always_undo_and_never_give_an_id_two_boxes_in_a_frame(original, actions, cut):
    desk = Desk(original)
    for author, action in actions:
        before = rows_of(desk.tracks)
        with suppress(InputError):
            getattr(desk, action)(author) if isinstance(action, str) else desk.edit(action, author)
        after = desk.tracks
        assert len(boxes_of(after)) == len(after)
        assert boxes_of(after) == one_step_at_a_time(original, desk.log)
        if rows_of(after) != before and action != "undo":
            desk.undo(author)
            assert rows_of(desk.tracks) == before
            desk.redo(author)
            assert rows_of(desk.tracks) == rows_of(after)

    apply = desk.log.corrections.apply
    assert rows_of(apply(original, 1, cut)) + rows_of(apply(original, cut + 1)) == rows_of(desk.tracks)
    for origin in reversed(list(desk.log.standing)):
        desk.undo("ann", origin)
    assert rows_of(desk.tracks) == rows_of(original)
