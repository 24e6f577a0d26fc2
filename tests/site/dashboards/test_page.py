from django.urls import reverse

from tracker_site.runs.services import start_run


def test_a_run_without_a_result_shows_its_status_and_no_player(client_of, owner, video):
    page = client_of(owner).get(start_run(video).get_absolute_url()).text
    assert 'id="run-status"' in page
    assert 'id="stage"' not in page


def test_warnings_and_each_shape_of_diagnostic_are_shown_as_text(client_of, owner, run):
    run.warnings = ["The camera <moved>."]
    figures = {
        "energy": [9.5, 4.25],
        "labels": {"whole_object": 12},
        "moves": [{"kind": "<merge>", "gain": 2}],
    }
    run.diagnostics = {"arenas": [{}, figures]}
    run.save()
    page = client_of(owner).get(run.get_absolute_url()).text
    for shown in (
        "The camera &lt;moved&gt;.",
        "Arena 2",
        "[9.5, 4.25]",
        "whole object</dt><dd>12",
        "<td>&lt;merge&gt;",
    ):
        assert shown in page
    assert "Arena 1" not in page


def test_a_viewer_gets_the_queue_but_no_means_to_edit(client_of, viewer, editor, run):
    pages = {user: client_of(user).get(run.get_absolute_url()).text for user in (viewer, editor)}
    for control in ("accept", "split", "undo", "draw"):
        assert [f'id="{control}"' in page for page in pages.values()] == [False, True]
    assert 'id="start-review"' in pages[viewer]


def test_bad_requests_of_the_pages_scripts_get_their_cause(client_of, owner, run):
    client = client_of(owner)
    window = client.get(reverse("dashboards:boxes", args=[run.id]), {"count": 5000})
    assert (window.status_code, window.json()) == (
        400,
        {"detail": "Count: it must be at most 1000."},
    )
    assert client.post(reverse("edits:edit", args=[run.id]), b"{", "application/json").status_code == 400
    assert (
        client.get(reverse("dashboards:braid", args=[run.id]), {"first": 90, "last": 3}).json()["strands"]
        == []
    )
