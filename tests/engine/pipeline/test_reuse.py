import json

import pytest

from tests.site.clips import FRAMES, HEIGHT, WIDTH, write_crossing
from tracking.core.errors import InputError
from tracking.pipeline.reuse import settings_for
from tracking.pipeline.setting_values import enlarged

SETTINGS = {"objects": 2, "fps": 7, "end_s": 3, "ignore": [[[0, 0], [40, 0], [40, 20]]]}


@pytest.fixture
def reuse(tmp_path):
    video = write_crossing(tmp_path / "today.mp4")

    def settings_after(name, width, height, overridden=()):
        earlier = {"name": name, "width": width, "height": height, "frames": FRAMES}
        (tmp_path / "run.json").write_text(json.dumps({"input": earlier, "settings": SETTINGS}))
        warnings = []
        return settings_for([video], tmp_path / "run.json", overridden, warnings.append), " ".join(warnings)

    return settings_after


def test_the_same_video_gets_all_of_its_settings_again(reuse):
    assert reuse("today.mp4", WIDTH, HEIGHT) == (SETTINGS, "")


def test_another_video_gets_scaled_shapes_and_neither_the_rate_nor_the_trim(reuse):
    values, told = reuse("monday.mp4", 2 * WIDTH, 2 * HEIGHT)
    assert values == {"objects": 2, "ignore": [[[0, 0], [20, 0], [20, 10]]]}
    assert "add --set fps=7 --set end_s=3." in told
    assert "Scaled from 320 x 240 to 160 x 120 pixels: ignore" in told


def test_a_recipes_widths_are_scaled_like_shapes():
    recipe = {"polarity": "dark", "body_width_px": 6}
    assert enlarged({"detector.recipe": recipe}, 2) == {"detector.recipe": recipe | {"body_width_px": 12}}


def test_shapes_from_a_picture_of_another_shape_are_refused_unless_they_are_replaced(reuse):
    with pytest.raises(InputError, match=r"today\.mp4 has another shape"):
        reuse("monday.mp4", 2 * WIDTH, HEIGHT)
    assert reuse("monday.mp4", 2 * WIDTH, HEIGHT, ["ignore", "fps", "end_s"]) == ({"objects": 2}, "")
