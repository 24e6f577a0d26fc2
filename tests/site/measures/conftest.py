import pytest
from django.core.files.base import ContentFile

from tests.engine.analytics.figures import line, rectangle
from tracker_site.footage.services import add_video
from tracker_site.measures.layouts import set_layout
from tracker_site.runs.services import import_run
from tracking.core.layout import checked_layout


@pytest.fixture
def layout(video):
    """Track 1 crosses the gate forward into frame 10; track 2 crosses it backward into frame 32."""
    drawn = checked_layout(
        {
            "lines": [line(41, 120, 41, 0, "gate")],
            "zones": [rectangle(59, 0, 89, 120, "middle")],
            "size_classes": [{"name": "small"}, {"name": "large", "from_px": 100}],
        }
    )
    set_layout(video, drawn)
    return drawn


@pytest.fixture
def other_run(team, owner, video_path, truth):
    """Of a second video, in which only track 1 walks."""
    video = add_video(team, ContentFile(video_path.read_bytes(), "second.mp4"), owner)
    return import_run(video, truth.select(truth.id == 1), owner)
