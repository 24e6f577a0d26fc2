import pytest

from tracker_site.edits import services
from tracker_site.edits.reading import current_tracks, log_of, revision, track_names, track_spans
from tracker_site.edits.services import Proposal, make_edit, redo, undo
from tracker_site.runs.results import stored_tracks
from tracking.corrections.edits import Accept, Delete, Join, Name, Place, Split, Swap
from tracking.corrections.log import Conflict


def edit(run, what, author="ann", **circumstances):
    return make_edit(run, author, Proposal(edit=what, **circumstances))


def test_edits_show_in_any_window_and_leave_the_stored_result_alone(run, truth):
    edit(run, Swap(track=1, other=2, frame=21))
    assert current_tracks(run, 20, 21).box[:, 1].tolist() == [40, 50, 50, 40]
    assert stored_tracks(run).box.tolist() == truth.box.tolist()


def test_spans_follow_every_kind_of_edit(run):
    edit(run, Split(track=1, frame=11))
    edit(run, Delete(track=2, first=31))
    edit(run, Place(frame=35, box=(1, 1, 5, 5)))
    assert track_spans(run, log_of(run)) == {1: (1, 10), 2: (1, 30), 3: (11, 40), 4: (35, 35)}
    edit(run, Join(track=2, other=4))
    assert track_spans(run, log_of(run)) == {1: (1, 10), 2: (1, 35), 3: (11, 40)}


def test_the_revision_rises_with_each_change_to_tracks_or_names_but_not_with_an_acceptance(run):
    revisions = []
    for act in (
        lambda: edit(run, Name(track=1, name="Red")),
        lambda: edit(run, Accept(), doubt=0),
        lambda: undo(run, "ann"),
        lambda: undo(run, "ann"),
        lambda: redo(run, "ann"),
    ):
        act()
        revisions.append(revision(run))
    assert revisions == [1, 1, 1, 4, 5]
    assert track_names(run) == {1: "Red"}


@pytest.mark.parametrize(("rivals_track", "survivors"), [(2, ["bob", "ann"]), (1, ["bob"])])
def test_an_edit_that_arrives_while_another_is_planned_is_never_lost(
    run, monkeypatch, rivals_track, survivors
):
    plan = services.plan

    def plan_while_bob_edits(*arguments, **options):
        monkeypatch.setattr(services, "plan", plan)
        edit(run, Split(track=rivals_track, frame=30), "bob")
        return plan(*arguments, **options)

    monkeypatch.setattr(services, "plan", plan_while_bob_edits)
    if "ann" in survivors:
        edit(run, Split(track=1, frame=10), seen=0)
    else:
        with pytest.raises(Conflict, match="bob"):
            edit(run, Split(track=1, frame=10), seen=0)
    assert [entry.author for entry in log_of(run).entries] == survivors
    assert len(track_spans(run, log_of(run))) == 2 + len(survivors)


def test_the_stored_form_of_the_log_still_opens(run):
    box = [1, 2, 3, 4]
    edits = [
        {"kind": "swap", "track": 1, "other": 2, "frame": 2},
        {"kind": "delete", "track": 2},
        {"kind": "place", "frame": 2, "box": box},
    ]
    steps = [
        {"step": "exchange", "track": 1, "other": 2, "first": 2, "last": 99},
        {"step": "erase", "track": 2, "first": 1, "last": 99},
        {"step": "put", "track": 3, "first": 2, "last": 2, "start": box, "end": box, "state": 3},
    ]
    for number, (asked, step) in enumerate(zip(edits, steps, strict=True), 1):
        change = {"edit": asked, "steps": [step], "doubts": []}
        run.log_entries.create(number=number, author="ann", action="edit", origin=number, change=change)
    rows = current_tracks(run, 2, 2)
    assert (rows.id.tolist(), rows.box.tolist()) == ([1, 3], [[124, 50, 12, 24], [1, 2, 3, 4]])
