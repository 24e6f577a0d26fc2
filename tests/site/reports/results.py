"""Results for the crossing clip whose scores can be worked out by hand."""

import io
import re

import numpy as np
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.site.clips import crossing_truth
from tracking.core.tracks import Tracks
from tracking.formats.writing import write_tracks


def swapped():
    """The two ids change places from frame 21: 2 switches in 80 labels, so MOTA 0.975 and IDF1 0.5."""
    truth = crossing_truth()
    return Tracks.of(truth.frame, np.where(truth.frame > 20, 3 - truth.id, truth.id), truth.box)


def as_upload(tracks, name="gt.txt"):
    file = io.BytesIO()
    write_tracks(file, "mot", tracks)
    return SimpleUploadedFile(name, file.getvalue())


def shown(response, metric):
    """Every value of a metric on a page, from top to bottom."""
    return re.findall(rf'data-metric="{metric}">([^<]+)', response.text)
