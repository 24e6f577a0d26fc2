from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection

from tracker_site.measures import layouts
from tracker_site.measures.models import VideoSetup


@pytest.fixture
def save_grid(send, video):
    """Takes the grid's one row as pairs of heading and value: as it was shown, and as it was left."""

    def save(shown, typed, **options):
        fields = {"video": video.pk, f"start-{video.pk}": "", f"shown-start-{video.pk}": ""}
        for prefix, cells in (("shown-", shown), ("", typed)):
            fields[f"{prefix}name"], fields[f"{prefix}values-{video.pk}"] = zip(*cells, strict=True)
        return send("/measures/labels/", fields, **options)

    return save


def test_a_stale_grid_changes_only_what_was_typed_in_it(save_grid, video):
    layouts.describe(video, start="2026-05-04T08:00", labels={"dose": "20", "sex": "f", "site": "north"})
    save_grid([("dose", "10"), ("sex", "f"), ("", "")], [("dose", "10"), ("sex", "m"), ("cage", "4")])
    setup = layouts.setup_of(video)
    assert setup.start == "2026-05-04T08:00:00"
    assert dict(setup.labels) == {"dose": "20", "sex": "m", "site": "north", "cage": "4"}


@pytest.mark.parametrize(
    ("new", "cause"),
    [(("", "saline"), "has no name"), ((" dose", "5"), "Two columns"), (("sex", ""), "has no values")],
)
def test_typing_that_could_not_be_kept_is_refused(save_grid, video, new, cause):
    assert cause in save_grid([("dose", "10"), ("", "")], [("dose", "20"), new])["detail"]
    assert layouts.setup_of(video).labels == []


def test_a_label_is_removed_after_a_question(save_grid, video):
    layouts.describe(video, labels={"dose": "10"})
    assert "Remove “dose”" in save_grid([("dose", "10")], [("", "10")])["detail"]
    save_grid([("dose", "10")], [("", "10")], agree=True)
    assert layouts.setup_of(video).labels == []


def test_half_a_surrogate_pair_is_refused(api_of, owner, video):
    path, half = f"/api/v1/videos/{video.pk}/labels", "mouse \ud83d"
    answer = api_of(owner).put(path, {"labels": {"kind": half}}, "application/json")
    assert (answer.status_code, "surrogate" in answer.json()["detail"]) == (422, True)


@pytest.mark.skipif(connection.vendor == "postgresql", reason="PostgreSQL could never store one")
def test_half_a_surrogate_pair_that_was_stored_is_mended(video):
    VideoSetup.objects.create(video=video, labels=[["kind", "mouse \ud83d"]])
    import_module("tracker_site.measures.migrations.0002_whole_characters").mend_labels(apps, None)
    assert layouts.setup_of(video).labels == [["kind", "mouse ?"]]
