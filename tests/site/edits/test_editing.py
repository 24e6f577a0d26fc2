import pytest
from django.contrib.auth.models import User

from tracker_site.edits import reading, services
from tracker_site.edits.reading import current_tracks, log_of, revision, track_names, track_spans
from tracker_site.edits.services import Proposal, make_edit, redo, undo
from tracker_site.runs.results import stored_tracks
from tracking.core.errors import InputError
from tracking.corrections.edits import Accept, Delete, Join, Name, Place, Split, Swap
from tracking.corrections.log import Conflict


def user(name):
    return User.objects.get_or_create(username=name)[0]


def edit(run, what, author="ann", **circumstances):
    return make_edit(run, user(author), Proposal(edit=what, **circumstances))


def test_edits_show_in_any_window_and_leave_the_stored_result_alone(run, truth):
    edit(run, Swap(track=1, other=2, frame=21))
    assert current_tracks(run, 20, 21).box[:, 1].tolist() == [40, 50, 50, 40]
    assert stored_tracks(run).box.tolist() == truth.box.tolist()


def test_an_edit_reads_no_earlier_entry_again(run, editor, monkeypatch):
    for frame in range(2, 12):
        make_edit(run, editor, Proposal(edit=Swap(track=1, other=2, frame=frame)))
    earlier, read = log_of(run), []
    monkeypatch.setattr(
        reading, "entry_of", lambda row, plain=reading.entry_of: read.append(row) or plain(row)
    )
    undo(run, editor)
    assert (len(log_of(run).standing), len(earlier.standing), [row.number for row in read]) == (9, 10, [11])
    editor.username = "renamed"
    editor.save()
    assert log_of(run).redoable("renamed") == 10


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
        lambda: undo(run, user("ann")),
        lambda: undo(run, user("ann")),
        lambda: redo(run, user("ann")),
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


def test_undo_stays_with_the_account_and_not_with_its_name(run):
    edit(run, Delete(track=1))
    User.objects.filter(username="ann").update(username="anna")
    with pytest.raises(InputError, match="nothing to undo"):
        undo(run, user("ann"))
    undo(run, user("anna"))
    assert list(track_spans(run, log_of(run))) == [1, 2]
    user("anna").delete()
    assert [entry.author for entry in log_of(run).entries] == ["ann (former user)", "anna (former user)"]


@pytest.mark.parametrize(
    ("refused", "cause"),
    [
        (Join(track=1, other=2), "two places in frames 1 to 10, so joining them would erase 10 boxes of 2"),
        (Join(track=1, other=3), "named “Blue” and “Red”"),
        (Swap(track=1, other=3, frame=11), "never on screen together"),
        (Place(track=1, frame=5, box=(160, 10, 20, 20)), "outside the picture"),
    ],
)
def test_what_cannot_be_a_repair_is_refused(run, refused, cause):
    for made in (Split(track=1, frame=11), Name(track=1, name="Red"), Name(track=3, name="Blue")):
        edit(run, made)
    with pytest.raises(InputError, match=cause):
        edit(run, refused)


def test_an_edit_says_what_else_it_did_and_a_join_keeps_the_later_name(run):
    edit(run, Place(frame=40, box=(128, 41, 12, 24)))
    edit(run, Name(track=3, name="Jürgen"))
    edit(run, Join(track=1, other=3))
    edit(run, Swap(track=1, other=2, frame=40))
    assert track_names(run) == {1: "Jürgen"}
    assert [str(entry) for entry in log_of(run).entries[2:]] == [
        "Joined 3 to 1; dropped 1 box of 3 that doubled those of 1",
        "Swapped 1 and 2 from frame 40; they are 117 px apart there",
    ]
