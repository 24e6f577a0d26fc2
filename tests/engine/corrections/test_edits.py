import pytest

from tests.engine.corrections.scenes import Desk, tracks_of
from tracking.core.errors import InputError
from tracking.core.tracks import State
from tracking.corrections.edits import Delete, Flip, Join, Name, Place, Split, Swap
from tracking.corrections.log import Conflict


@pytest.fixture
def desk():
    return Desk(tracks_of({1: [1, 2, 3, 4], 2: [1, 2, 3, 4], 3: [8, 9], 4: [1, 2]}))


def place(track, frame, top):
    return Place(track=track, frame=frame, box=(frame, top, 10, 10))


def test_a_swap_exchanges_two_tracks_from_its_frame_on(desk):
    desk.edit(Swap(track=1, other=2, frame=3))
    assert desk.tops(1) == {1: 100, 2: 100, 3: 200, 4: 200}
    assert desk.tops(2) == {1: 200, 2: 200, 3: 100, 4: 100}


def test_a_flip_turns_the_head_until_the_next_and_goes_with_its_boxes():
    desk = Desk(tracks_of({1: [1, 2, 3, 4], 2: [1, 2, 3, 4]}, heading_deg=270))
    for edit in (Flip(track=1, first=2), Flip(track=1, first=4), Swap(track=1, other=2, frame=3)):
        desk.edit(edit)
    assert desk.tracks.attribute("heading_deg").reshape(4, 2).T.tolist() == [
        [270, 90, 270, 270],
        [270, 270, 90, 270],
    ]
    for _ in range(3):
        desk.undo()
    assert set(desk.tracks.attribute("heading_deg")) == {270}


def test_a_split_gives_the_rest_an_id_that_was_never_used(desk):
    desk.edit(Split(track=1, frame=3))
    desk.undo()
    desk.edit(Split(track=2, frame=4))
    assert (desk.tops(2), desk.tops(5), desk.tops(6)) == ({1: 200, 2: 200, 3: 200}, {}, {4: 200})


def test_a_join_interpolates_the_frames_between_and_says_so(desk):
    desk.edit(Join(track=1, other=3))
    assert desk.tops(1) == {1: 100, 2: 100, 3: 100, 4: 100, 5: 150, 6: 200, 7: 250, 8: 300, 9: 300}
    assert desk.tracks.between(5, 7).state.tolist() == [State.INTERPOLATED] * 3
    assert desk.tops(3) == {}


def test_a_join_prefers_the_kept_track_unless_its_box_was_only_interpolated():
    states = [State.OBSERVED, State.INTERPOLATED, State.OBSERVED] + [State.OBSERVED] * 3
    desk = Desk(tracks_of({1: [1, 2, 3], 2: [2, 3, 4]}, state=states))
    desk.edit(Join(track=1, other=2))
    assert desk.tops(1) == {1: 100, 2: 200, 3: 100, 4: 200}


def test_boxes_drawn_at_a_few_frames_are_interpolated_and_follow_a_later_one(desk):
    desk.edit(place(None, 1, 0))
    desk.edit(place(5, 5, 40))
    assert desk.tops(5) == {1: 0, 2: 10, 3: 20, 4: 30, 5: 40}
    desk.edit(place(5, 3, 60))
    assert desk.tops(5) == {1: 0, 2: 30, 3: 60, 4: 50, 5: 40}
    assert desk.tracks.state[desk.tracks.id == 5].tolist() == [State.EDITED, State.INTERPOLATED] * 2 + [
        State.EDITED
    ]


def test_moving_a_box_beside_a_gap_leaves_the_gap(desk):
    desk.edit(Delete(track=1, first=2, last=3))
    desk.edit(place(1, 4, 7))
    assert desk.tops(1) == {1: 100, 4: 7}


def test_a_group_outlives_a_moved_box_but_not_the_loss_of_its_last_partner():
    desk = Desk(tracks_of({1: [1, 2], 2: [1, 2]}, group=7))
    desk.edit(place(1, 1, 5))
    desk.edit(Delete(track=2, first=2))
    assert desk.tracks.group.tolist() == [7, 7, 0]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (Swap(track=1, other=1, frame=2), "two different"),
        (Swap(track=1, other=9, frame=2), "no track 9"),
        (Swap(track=1, other=2, frame=5), "both end before"),
        (Split(track=3, frame=8), "one part empty"),
        (Delete(track=3, last=7), "no box in those frames"),
        (Name(track=9, name="x"), "no track 9"),
    ],
)
def test_an_edit_that_cannot_mean_anything_is_refused_with_its_cause(desk, edit, cause):
    with pytest.raises(InputError, match=cause):
        desk.edit(edit)


def test_undo_takes_back_ones_own_edit_and_leaves_a_colleagues(desk):
    desk.edit(Swap(track=1, other=2, frame=3), "ann")
    desk.edit(Delete(track=3), "bob")
    desk.undo("ann")
    assert (desk.tops(1)[4], desk.tops(3)) == (100, {})


def test_an_edit_that_another_builds_on_cannot_be_undone_before_it(desk):
    desk.edit(Split(track=1, frame=3), "ann")
    desk.edit(Join(track=5, other=3), "bob")
    with pytest.raises(Conflict, match="by bob"):
        desk.undo("ann")


def test_redo_is_refused_once_the_tracks_have_changed(desk):
    desk.edit(Join(track=1, other=3), "ann")
    desk.undo("ann")
    desk.edit(Delete(track=3), "bob")
    with pytest.raises(Conflict):
        desk.redo("ann")


def test_only_unseen_changes_to_the_same_tracks_conflict(desk):
    desk.edit(Swap(track=1, other=2, frame=3), "bob")
    desk.log.check_unseen(Delete(track=3), (), seen=0)
    desk.log.check_unseen(Delete(track=2), (), seen=1)
    with pytest.raises(Conflict, match="bob got there first"):
        desk.log.check_unseen(Delete(track=2), (), seen=0)


def test_undoing_a_name_brings_back_the_one_before(desk):
    desk.edit(Name(track=1, name="Left"))
    desk.edit(Name(track=1, name=""))
    assert desk.log.names == {}
    desk.undo()
    assert desk.log.names == {1: "Left"}
