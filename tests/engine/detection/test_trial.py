"""The trial, on scenes drawn at random that defeat the survey's own recipe."""

import json
from dataclasses import replace

import cv2
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import tracking
from tests.engine.detection.filming import assert_fits, detect, film, fit, footage_of, square, tank, tracked
from tracking.core.boxes import centres
from tracking.core.errors import InputError
from tracking.core.scene import Scene
from tracking.core.view import View
from tracking.simulation import Camera, arena, nuisances, wells
from tracking.video.colour import to_rgb

SEEDS = np.random.default_rng(15).integers(1000, size=2).tolist()


def box(seed, count, **options):
    return arena(seed, count=count, seconds=6, fps=12, size=(240, 240), **options)


WORLDS = {
    "bedding": lambda seed: nuisances.with_bedding(box(seed, 2)),
    "a cable": lambda seed: nuisances.with_cables(box(seed, 1, lengths_px=[36])),
    "reflections": lambda seed: nuisances.with_reflections(box(seed, 3)),
    "rolling bands": lambda seed: nuisances.with_rolling_bands(box(seed, 3)),
    "a night lamp": lambda seed: nuisances.with_night_lamp(box(seed, 2)),
    "snow": lambda seed: nuisances.with_snow(square(seed)),
}


def share_right(chunk, truth):
    """The F1 score of blobs, one to an object, whose centres lie within a quarter of its length."""
    right = 0
    for frame in np.unique(truth.frame):
        real, found = truth.box[truth.frame == frame], chunk.box[chunk.frame == frame]
        apart = np.linalg.norm(centres(real)[:, None] - centres(found), axis=2)
        is_near = apart < real[:, 2:].max(axis=1, keepdims=True) / 4
        right += is_near[linear_sum_assignment(is_near, maximize=True)].sum()
    return 2 * right / (len(truth) + len(chunk.frame))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", WORLDS)
def test_the_winner_finds_the_objects_despite(name, seed):
    world = WORLDS[name](seed)
    chunk = detect(film(world, fps=world.fps), View(objects=world.objects))[1]
    assert share_right(chunk, world.truth) > 0.8  # 0.7 at most with the survey's own recipe


@pytest.mark.parametrize("seed", SEEDS)
def test_the_two_ends_of_a_glassy_body_are_one_animal(seed):
    """Joining its parts also joins animals that are close, so this is judged by the tracks."""
    world = nuisances.with_glassy_bodies(box(seed, 2, lengths_px=[34, 36]))
    assert share_right(tracked(film(world, fps=12), objects=2), world.truth) > 0.9


def test_the_surveys_own_recipe_stays_where_it_is_right():
    scene = detect(film(tank()))[0]
    assert scene.trial[0].recipe == {}
    assert scene.trial[0].objects == pytest.approx(4, abs=0.3)
    assert len({json.dumps(each.recipe) for each in scene.trial}) == 4
    assert Scene.from_bytes(scene.to_bytes()).trial == scene.trial


def test_a_chosen_recipe_is_used_even_where_it_loses():
    world = WORLDS["reflections"](SEEDS[0])
    scene, chunk = detect(film(world, fps=12), View(objects=3), recipe={})
    assert scene.trial[0].recipe == {}
    assert scene.trial[0].score < scene.trial[1].score
    assert fit(chunk, world.truth).false_per_frame > 2


@pytest.mark.parametrize("as_click", [False, True])
def test_an_example_finds_animals_that_never_move(as_click):
    world = tank(count=2, resting=2, rest_share=1)
    first = world.truth.box[0].tolist()
    example = (1, *centres(world.truth.box[0]).tolist(), 0, 0) if as_click else (1, *first)
    assert_fits(detect(film(world), examples=[example])[1], world.truth)


def test_an_example_on_nothing_is_named_and_one_outside_the_video_is_refused():
    footage = film(box(1, 1))
    assert "fits the examples" in detect(footage, examples=[(1, 100, 30, 60, 4)])[0].warnings[0]
    with pytest.raises(InputError, match=r"frame 73, but film has 72"):
        detect(footage, examples=[(73, 5, 5, 0, 0)])
    with pytest.raises(InputError, match="outside the picture"):
        detect(footage, examples=[(1, 500, 5, 0, 0)])


def test_a_picture_of_the_empty_arena_finds_an_animal_that_never_moves(tmp_path):
    world = box(2, 1, resting=1, rest_share=1)
    frames = [to_rgb(frame) for frame in world.frames()]
    cv2.imwrite(tmp_path / "empty.png", cv2.resize(world.backdrop()[..., ::-1], (480, 480)))
    cv2.imwrite(tmp_path / "wide.png", np.zeros((100, 300), np.uint8))
    assert not len(tracking.track(frames, fps=12).detections)
    assert_fits(tracking.track(frames, fps=12, background=tmp_path / "empty.png").detections, world.truth)
    with pytest.raises(InputError, match=r"wide.png is 300 x 100 pixels"):
        tracking.track(frames, fps=12, background=tmp_path / "wide.png")


@pytest.mark.parametrize(("rows", "columns", "cell"), [(2, 3, (70, 70)), (6, 1, (200, 30)), (2, 2, (90, 90))])
def test_each_cell_of_a_grid_has_one_track_also_where_the_animal_never_moves(rows, columns, cell):
    world = wells(SEEDS[0], rows=rows, columns=columns, cell=cell, seconds=8, fps=8)
    tracks = tracked(film(world, fps=8), objects=rows * columns)
    assert np.array_equal(tracks.arena, tracks.id)
    assert np.array_equal(np.bincount(tracks.id), np.bincount(world.truth.id))
    assert np.abs(centres(tracks.box) - centres(world.truth.box)).max() < 4


def test_animals_that_share_an_arena_get_no_grid():
    assert detect(film(box(SEEDS[0], 4, resting=3, rest_share=0.5)), View(objects=4))[0].grid == ()


def test_a_swarm_is_no_moving_camera():
    rng = np.random.default_rng(0)
    places = rng.uniform(0, 240, (500, 2)) + rng.normal(0, 1.5, (30, 500, 2)).cumsum(axis=0)
    pictures = np.full((30, 240, 240, 3), 200, np.uint8)
    for picture, dots in zip(pictures, (places % 240).astype(int).tolist(), strict=True):
        for dot in dots:
            cv2.circle(picture, dot, 2, (40, 40, 40), -1)
    assert len(detect(footage_of(pictures))[1].frame) > 30 * 300


def test_a_shake_moves_nobody():
    world = arena(3, count=3, resting=1, rest_share=1, seconds=6, fps=12, camera=Camera(sway_px=6))
    stones = np.random.default_rng(0).integers(0, 320, (150, 2)).tolist()
    world = replace(
        world, under=lambda rgb, _: [cv2.circle(rgb, at, 1, (150, 150, 150), -1) for at in stones]
    )
    run = tracking.track([to_rgb(frame) for frame in world.frames()], fps=12, objects=3)
    assert_fits(run.tracks, world.truth)
    assert min(row["distance_px"] for row in tracking.measure(run)) < 5
