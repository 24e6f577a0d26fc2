import io

import av
import numpy as np
import pytest
from django.test import Client

from tracker_site.edits.services import Proposal, make_edit
from tracker_site.sharing.services import add_link
from tracking.corrections.edits import Delete, Place

WALKER, CORNER = np.s_[38:66, 8:24], np.s_[96:120, 0:32]
"""Around track 1 in the first frame, and a piece of the tiled floor on which nobody walks."""


def sharpest_edges(response):
    with av.open(io.BytesIO(response.getvalue())) as container:
        picture = next(container.decode(video=0)).to_ndarray(format="gray").astype(int)
    return [np.abs(np.diff(picture[place], axis=1)).max() for place in (WALKER, CORNER)]


@pytest.fixture
def holder(run, owner):
    browser = Client()
    browser.get(add_link(run, owner, blurred=True).get_absolute_url())
    return browser


def test_a_blurred_link_never_gets_the_sharp_video_and_no_edit_uncovers_anyone(
    run, owner, holder, client_of, finish_jobs
):
    address = f"/runs/{run.pk}/video"
    walker, corner = sharpest_edges(client_of(owner).get(address))
    assert holder.get(address).status_code == 404
    finish_jobs()
    assert sharpest_edges(holder.get(address)) == [
        pytest.approx(0, abs=walker / 2),
        pytest.approx(corner, abs=6),
    ]

    make_edit(run, owner, Proposal(edit=Delete(track=1)))
    make_edit(run, owner, Proposal(edit=Place(frame=1, box=(0, 96, 32, 24))))
    assert holder.get(address).status_code == 404
    finish_jobs()
    assert np.less(sharpest_edges(holder.get(address)), [walker / 2, corner / 2]).all()
