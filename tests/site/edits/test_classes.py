"""Classes as edits. Track 1 was detected as a person and track 2 as a bus; both have 40 frames."""

import io
import zipfile

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from tracker_site.edits.reading import log_of, track_classes
from tracker_site.edits.services import Proposal, make_edit, undo
from tracker_site.measures.layouts import correct_class, set_layout
from tracker_site.measures.studies import Inquiry
from tracker_site.runs.services import import_run
from tracking.core.layout import Layout
from tracking.core.result import Result


@pytest.fixture
def run(video, owner, truth):
    return import_run(video, Result(truth, classes={1: "person", 2: "bus"}), owner)


@pytest.fixture
def edit(run, owner):
    def classes_after(kind, track, **more):
        make_edit(run, owner, Proposal.model_validate({"edit": {"kind": kind, "track": track, **more}}))
        return track_classes(run).current

    return classes_after


def test_a_class_goes_with_the_boxes_through_swaps_splits_and_undoing(run, owner, edit):
    assert edit("classify", 1, name=" cyclist ") == {1: "cyclist", 2: "bus"}
    assert edit("swap", 1, other=2, frame=35) == {1: "cyclist", 2: "bus"}
    undo(run, owner)
    assert edit("swap", 1, other=2, frame=5) == {1: "bus", 2: "cyclist"}
    assert edit("split", 2, frame=30) == {1: "bus", 2: "cyclist", 3: "cyclist"}
    assert edit("classify", 3, name="") == {1: "bus", 2: "cyclist", 3: "person"}
    for _ in range(4):
        undo(run, owner)
    assert track_classes(run).current == {1: "person", 2: "bus"}


def test_a_choice_for_a_short_piece_or_a_drawn_track_holds_for_what_it_becomes(edit):
    edit("split", 1, frame=38)
    edit("classify", 3, name="runner")
    assert edit("join", 1, other=3) == {1: "runner", 2: "bus"}
    edit("place", None, frame=1, box=[5, 5, 9, 9])
    edit("classify", 4, name="dog")
    assert edit("place", 4, frame=30, box=[50, 5, 9, 9])[4] == "dog"


def test_a_class_reaches_the_api_the_tables_and_the_exports(run, owner, api_of, edit):
    edit("classify", 2, name="tram")
    api, address = api_of(owner), f"/api/v1/runs/{run.id}"
    assert [track["class_name"] for track in api.get(f"{address}/tracks").json()["items"]] == [
        "person",
        "tram",
    ]
    assert Inquiry(run).answer().tables["tracks"]["class"].tolist() == ["person", "tram"]
    with zipfile.ZipFile(io.BytesIO(api.get(f"{address}/export?format=cvat").getvalue())) as bundle:
        assert sorted(bundle.read("gt/labels.txt").split()) == [b"person", b"tram"]


def test_a_choice_follows_its_size_class_to_a_new_name(run, owner):
    def sizes(large):
        return Layout(size_classes=[{"name": "small", "from_px": 0}, {"name": large, "from_px": 500}])

    set_layout(run.video, sizes("lorry"), user=owner)
    correct_class(run, owner, 1, "lorry")
    set_layout(run.video, sizes("truck"), user=owner)
    assert Inquiry(run).answer().tables["tracks"]["class"].tolist() == ["truck", "small"]


@pytest.mark.django_db(transaction=True)
def test_corrections_of_the_first_release_move_into_the_log(run, edit):
    edit("name", 1, name="Ann")
    old = MigrationExecutor(connection).migrate([("measures", "0004_gaps")]).apps
    old.get_model("measures", "ClassCorrection").objects.create(run_id=run.pk, track=2, name="lorry")
    executor = MigrationExecutor(connection)
    executor.migrate(executor.loader.graph.leaf_nodes())
    assert list(map(str, log_of(run).entries)) == ["Named 1 “Ann”", "Classed 2 as “lorry”"]
    assert track_classes(run).current == {1: "person", 2: "lorry"}
