"""One set of defaults, under the conditions that make false objects or hide true ones."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from tests.engine.detection.filming import (
    assert_fits,
    detect,
    detect_span,
    film,
    fit,
    footage_of,
    square,
    tank,
    tracked,
)
from tracking.core.errors import InputError
from tracking.core.progress import silent
from tracking.core.view import View
from tracking.detection.background.survey.scene import survey_scene
from tracking.detection.settings import DetectorSettings
from tracking.simulation import traffic

WORLDS = {
    "people": square,
    "grey video": lambda: square(grey=True),
    "fading light and exposure steps": lambda: square(light_change=-0.4, exposure_steps=((3, 1.3), (7, 0.7))),
    "leaves and a clock": lambda: square(flicker=True),
    "shake": lambda: square(sway_px=3),
    "dark animals in noise": lambda: tank(camera={"noise": 8}),
    "light animals": lambda: tank(dark_floor=True),
    "animals that rest from the first frame": lambda: tank(resting=2, rest_share=0.85),
    "a lone animal that hardly moves": lambda: tank(count=1, resting=1, rest_share=0.93),
    "an animal that never moves": lambda: tank(resting=1, rest_share=1),
    "a large and a tiny animal": lambda: tank(lengths_px=(70, 12)),
    "queues at a red light": lambda: traffic(1, fps=4),
}


@pytest.mark.parametrize("name", WORLDS)
def test_blobs_fit_the_objects(name):
    world = WORLDS[name]()
    assert_fits(detect(film(world))[1], world.truth)


def test_leaves_and_a_clock_in_an_arena_get_no_track():
    world = tank(camera={"flicker": True})
    tracks = tracked(film(world))
    assert len(set(tracks.id)) == len(set(world.truth.id))
    assert_fits(tracks, world.truth)


def test_shadows_are_left_out_of_the_boxes():
    world = square(shadows=True)
    footage = film(world)
    assert_fits(detect(footage)[1], world.truth)
    assert fit(detect(footage, remove_shadows=False, recipe={})[1], world.truth).lone_iou < 0.6


def test_a_hand_changes_neither_the_size_nor_the_background():
    calm, disturbed = (detect(film(tank(camera=camera)))[0] for camera in ({}, {"hand_s": (3, 8)}))
    assert disturbed.object_size_px == pytest.approx(calm.object_size_px, rel=0.1)
    assert cv2.absdiff(calm.picture, disturbed.picture).max() < 15
    assert len(disturbed.model["y"]) == 1


def test_a_faint_animal_is_found_in_a_vignette():
    world = tank()
    down, across = np.mgrid[-1:1:240j, -1:1:240j]
    light = (1 - 0.35 * (down**2 + across**2))[..., None]
    assert_fits(
        detect(film(world, lambda rgb, _: ((140 + 0.25 * rgb) * light).astype(np.uint8)))[1], world.truth
    )


def test_a_spot_like_an_animal_stays_background_when_none_is_missing():
    world = tank(count=3)

    def stain(rgb, _):
        return cv2.ellipse(rgb, (120, 22), (11, 4), 0, 0, 360, (84, 70, 58), -1)

    footage = film(world, stain)
    assert fit(detect(footage, View(objects=3))[1], world.truth).false_per_frame < 0.1
    assert fit(detect(footage, View(objects=4))[1], world.truth).false_per_frame > 0.7


def test_a_lamp_with_a_sharp_edge_gets_a_background_of_its_own():
    world = square()

    def lamp(rgb, share):
        if share > 0.6:
            rgb[:, :200] = 0.6 * rgb[:, :200]
        return rgb

    assert_fits(detect(film(world, lamp))[1], world.truth)


@pytest.mark.slow
def test_backgrounds_follow_a_buildings_shadow_through_a_long_video():
    world = traffic(2, red_light=False, fps=8)

    def shade(rgb, share):
        edge = np.clip((np.arange(640) - 200 - 60 * share) / 60, 0, 1)
        return (rgb * (0.55 + 0.45 * edge)[:, None].astype(np.float32)).astype(np.uint8)

    footage = film(world, shade, fps=0.1)
    scene, chunk = detect(footage)
    first_look = replace(scene, model={**scene.model, **{plane: scene.model[plane][:1] for plane in "yuv"}})
    unfollowed = detect_span(footage, first_look, (1, scene.last_frame))
    found = fit(chunk, world.truth)
    assert found.recall > 0.98
    assert found.false_per_frame < fit(unfollowed, world.truth).false_per_frame / 3
    assert len(scene.to_bytes()) < 2**21


def test_after_a_bump_boxes_lie_where_the_objects_are_seen():
    world = square()
    chunk = detect(film(world, lambda rgb, share: np.roll(rgb, (6, 10), (0, 1)) if share >= 0.5 else rgb))[1]
    truth = world.truth
    assert_fits(chunk, replace(truth, box=truth.box + np.outer(truth.frame > 36, (10, 6, 0, 0))))


def warped(matrix_at):
    return lambda rgb, share: cv2.warpAffine(rgb, matrix_at(share), (480, 270), borderMode=cv2.BORDER_REFLECT)


@pytest.mark.slow
def test_a_camera_that_is_knocked_askew_is_not_refused():
    knock = warped(lambda share: cv2.getRotationMatrix2D((240, 135), 2 * (share > 0.6), 1))
    world = square()
    found = fit(detect(film(world, knock))[1], world.truth)
    assert found.recall > 0.95
    assert found.false_per_frame < 0.3


MOVES = {
    "slow pan": lambda share: np.array([[1, 0, 50 * share], [0, 1, 0]]),
    "fast pan": lambda share: np.array([[1, 0, 2000 * share], [0, 1, 0]]),
    "zoom": lambda share: cv2.getRotationMatrix2D((240, 100), 0, 1 + share),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", MOVES)
def test_a_moving_camera_is_refused_unless_boxes_come_with_it(name):
    footage = film(square(), warped(MOVES[name]))
    with pytest.raises(InputError, match=r"camera moves.*detections"):
        detect(footage)
    assert survey_scene(footage, View(), DetectorSettings(), silent, for_boxes=True).warnings == ()


def test_a_setting_lets_a_moving_camera_through_with_a_warning():
    footage = film(square(), warped(MOVES["slow pan"]))
    scene = survey_scene(footage, View(), DetectorSettings(allow_moving_camera=True), silent)
    assert "camera moves" in scene.warnings[0]


def test_the_only_edges_on_a_plain_floor_do_not_pass_for_a_moving_camera():
    pictures = np.full((40, 120, 160, 3), 150, np.uint8)
    for step, picture in enumerate(pictures):
        picture[40:80, 3 * step : 3 * step + 36] = 30
    chunk = detect(footage_of(pictures))[1]
    assert np.array_equal(chunk.box, [(3 * step, 40, 36, 40) for step in range(40)])


def test_heavy_noise_on_a_plain_floor_does_not_pass_for_a_moving_camera():
    noise = np.random.default_rng(0).normal(150, 20, (40, 120, 160, 1))
    pictures = noise.clip(0, 255).astype(np.uint8).repeat(3, axis=3)
    pictures[:, :35] = pictures[:, 85:] = 255  # burnt out, so the grain of the rest stands out as edges
    for step, picture in enumerate(pictures):
        picture[50:66, 3 * step : 3 * step + 24] = 30
    assert np.array_equal(detect(footage_of(pictures))[1].frame, np.arange(1, 41))


def test_frames_with_the_lights_off_give_a_warning_and_no_blobs():
    chunk = detect(film(square(), lambda rgb, share: rgb * (not 0.5 <= share < 0.6)))[1]
    assert set(range(30, 50)) - set(chunk.frame) == set(range(37, 45))
    assert "almost nothing" in chunk.warnings[0]


def test_an_empty_scene_gives_no_blobs():
    scene = replace(square(), actors=[]).picture(1)
    noise = np.random.default_rng(0).normal(0, 3, (30, 68, 120, 3))
    pictures = [np.clip(scene + cv2.resize(each, (480, 270)), 0, 255).astype(np.uint8) for each in noise]
    assert len(detect(footage_of(pictures))[1].frame) == 0


def test_where_nothing_moves_only_as_many_spots_as_stand_out_are_taken_for_the_objects():
    world = tank(count=2, resting=2, rest_share=1)
    footage = film(world)
    scene, chunk = detect(footage, View(objects=2))
    assert_fits(chunk, world.truth)
    assert "stand out most" in scene.warnings[0]
    for other in (None, 1, 3):
        assert len(detect(footage, View(objects=other))[1].frame) == 0


def test_faint_specks_that_go_nowhere_are_noise_unless_they_are_asked_for():
    pictures = np.full((30, 120, 160, 3), 100, np.uint8)
    for step, picture in enumerate(pictures):
        picture[20:26, 30 + 25 * (step % 4) :][:, :6] += 10
    scene, chunk = detect(footage_of(pictures))
    assert "taken for noise" in scene.warnings[0]
    assert len(chunk.frame) == 0
    assert len(detect(footage_of(pictures), min_area_px=10)[1].frame) == 30


def test_a_post_is_found_and_cuts_nobody_in_two():
    pictures = np.full((64, 120, 200, 3), 170, np.uint8)
    for step, picture in enumerate(pictures):
        left = 60 + 5 * step % 64
        picture[40:80, left : left + 30] = 40
        picture[:, 100:108] = 90
    scene, chunk = detect(footage_of(pictures))
    assert scene.occluders[42:78, 100:108].all()
    assert not scene.occluders[:, :98].any()
    assert len(chunk.frame) == 64
    assert len(detect(footage_of(pictures), find_occluders=False)[1].frame) > 64
