"""The Export tab."""

import io

import pytest

from tests.site.reports.results import as_upload, swapped
from tracker_site.edits.services import Proposal, make_edit
from tracker_site.measures.layouts import set_layout
from tracking.core.calibration import KnownLength
from tracking.core.layout import Layout
from tracking.corrections.edits import Swap
from tracking.formats.reading import read_tracks
from tracking.formats.writing import FORMATS


@pytest.mark.parametrize("format", sorted(FORMATS.keys() - {"petrack"}))
def test_a_download_holds_the_tracks_with_their_edits(client_of, viewer, make_run, truth, format):
    run = make_run(swapped())
    make_edit(run, run.created_by, Proposal(edit=Swap(track=1, other=2, frame=21)))
    download = client_of(viewer).get(f"/runs/{run.pk}/export/{format}/")
    assert as_upload(read_tracks(io.BytesIO(download.getvalue())).tracks).read() == as_upload(truth).read()


def test_petrack_waits_for_a_calibration(client_of, viewer, run):
    browser, path = client_of(viewer), f"/runs/{run.pk}/export/petrack/"
    tab = browser.get(path, follow=True).text
    assert "needs a calibration" in tab
    assert path not in tab
    set_layout(run.video, Layout(calibration=KnownLength(points=((0, 0), (10, 0)), length_m=1)))
    assert browser.get(path).getvalue().splitlines()[::2][:2] == [b"# framerate: 10 fps", b"1 0 1.6 5.2 0"]


def test_a_videos_name_cannot_break_out_of_the_header(client_of, viewer, run):
    run.video.name = 'trial "7"\r\nX: 1.mp4'
    run.video.save()
    download = client_of(viewer).get(f"/runs/{run.pk}/export/csv/")
    assert download["Content-Disposition"] == 'attachment; filename="trial-7-x-1-imported.csv"'
    assert download.getvalue().startswith(b"frame,time_s,")
