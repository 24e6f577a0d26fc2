import json

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import BSpline

import tracking
from tests.needs import shared
from tracking.core.boxes import around
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.core.tracks import State
from tracking.evaluation.scores import score
from tracking.simulation import arena, crowd, walkers
from tracking.trackers.spline_energy import search
from tracking.trackers.spline_energy.energy import Solution
from tracking.trackers.spline_energy.settings import SplineEnergySettings
from tracking.trackers.spline_energy.splines import Spline
from tracking.trackers.spline_energy.tracker import track

NOISY = {"blobs": False, "jitter": 0.04, "misses": 0.15, "false_alarms": 0.3}


def tracked(world, detections, **options):
    return track(detections, world.scene(), SplineEnergySettings(**options))


def test_a_spline_is_the_least_squares_fit_in_scipys_basis():
    rng = np.random.default_rng(0)
    times, values, weights = np.sort(rng.uniform(3, 9, 50)), rng.normal(size=(50, 2)), rng.uniform(0.1, 1, 50)
    spline = Spline.through(times, values, weights, 0.2)
    count = len(spline.controls)
    basis = BSpline.design_matrix(times, spline.first_knot - 3.0 + np.arange(count + 4), 3).toarray()
    rows = np.vstack([basis * weights[:, None] ** 0.5, 0.2**0.5 * np.diff(np.eye(count), 2, axis=0)])
    best = np.linalg.lstsq(rows, np.vstack([values * weights[:, None] ** 0.5, np.zeros((count - 2, 2))]))[0]
    assert spline.at(times) == approx(basis @ best, abs=1e-4)


def energy_by_definition(solution):
    """Eq. 5 from the labels and curves alone: every detection, every two neighbours, every two curves."""
    seen, labels, curves = solution.observed, solution.labels, solution.trajectories
    data = seen.weight[labels < 0].sum()
    data += sum(curve.costs_of(np.flatnonzero(labels == label)).sum() for label, curve in curves.items())
    smoothness = np.triu(seen.neighbours.toarray() * (labels[:, None] != labels)).sum()
    places = np.full((len(curves), len(seen.frame_time), 3), np.nan)
    for place, curve in zip(places, curves.values(), strict=True):
        place[curve.first : curve.last + 1] = curve.path
    a, b = places[np.array(np.triu_indices(len(curves), 1))]
    apart_squared = ((a - b)[..., :2] ** 2).sum(axis=-1) / np.exp(a[..., 2] + b[..., 2])
    collisions = np.nansum((1 - apart_squared / 0.4**2).clip(0)) * seen.options.collision * seen.tick
    return data + smoothness + collisions + sum(curve.label_cost for curve in curves.values())


def test_no_single_move_raises_the_energy(monkeypatch):
    attempt, changes, reached = Solution._attempt, [], []

    def watched(solution, *move):
        before = energy_by_definition(solution)
        if taken := attempt(solution, *move):
            reached.append(energy_by_definition(solution))
            changes.append(reached[-1] - before)
        return taken

    monkeypatch.setattr(Solution, "_attempt", watched)
    world = walkers(2, count=6, seconds=6, fps=10)
    (energies,) = tracked(world, world.detections(**NOISY)).diagnostics["energy"]
    assert len(changes) > 20
    assert max(changes) < 0
    assert energies[-1] == approx(reached[-1], abs=1e-3)
    assert energies == sorted(energies, reverse=True)


@pytest.mark.parametrize("fps", [7, 30])
def test_walkers_are_followed_through_misses_and_false_alarms(fps):
    world = walkers(3, seconds=10, fps=fps)
    metrics = score(world.truth, tracked(world, world.detections(**NOISY)).tracks).metrics
    assert metrics["MOTA"] > 0.85
    assert metrics["IDF1"] > 0.85


def test_a_known_number_of_darting_animals_is_there_in_every_frame():
    world = arena(2, count=3, seconds=8)
    tracks = tracked(world, world.detections()).tracks
    assert len(tracks) == len(world.truth)
    assert score(world.truth, tracks).metrics["MOTA"] > 0.85


def test_two_that_cross_in_one_blob_keep_their_ids_and_share_it():
    frames = np.arange(1, 101)
    rightwards, leftwards = (np.column_stack([x, 100 + 0 * x]) for x in (4.0 * frames, 404.0 - 4 * frames))
    apart = np.abs(rightwards - leftwards)[:, 0] > 30
    sizes = np.column_stack([30 + np.abs(rightwards - leftwards)[~apart, 0], np.full((~apart).sum(), 60)])
    boxes = [around(path[apart], np.array([30.0, 60])) for path in (rightwards, leftwards)]
    boxes.append(around(np.array([202.0, 100]), sizes))
    blobs = Detections.from_blobs(np.r_[frames[apart], frames[apart], frames[~apart]], np.vstack(boxes))
    tracks = track(blobs, Scene.blank(420, 200, 100, 25), SplineEnergySettings()).tracks
    travels = [tracks.box[rows[-1], 0] - tracks.box[rows[0], 0] for rows in tracks.rows_by_id().values()]
    assert sorted(travels) == approx([-396, 396], abs=20)
    assert list(tracks.between(50, 50).state) == [State.MERGED] * 2


def test_identities_last_from_window_to_window_and_runs_repeat():
    world = crowd(1, at_once=3, seconds=40, fps=10)
    first, again = (tracked(world, world.detections(**NOISY), max_gap_s=1.5) for _ in range(2))
    assert len(first.diagnostics["energy"]) >= 5
    assert score(world.truth, first.tracks).metrics["IDF1"] > 0.9
    assert np.array_equal(first.tracks.box, again.tracks.box)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(search, "BUDGET", 5)
    world = walkers(3, seconds=5, fps=10)
    result = tracked(world, world.detections(**NOISY))
    assert len(result.diagnostics["energy"][0]) <= 3
    assert "ended its search early" in result.warnings[0]


@pytest.mark.parametrize("frames", [[], [1], [1, 1], [1, 9000], [4000, 4001]])
def test_next_to_no_detections_give_no_tracks(frames):
    detections = Detections.from_boxes(np.array(frames), np.tile([50.0, 50, 10, 10], (len(frames), 1)))
    assert len(track(detections, Scene.blank(200, 200, 9000, 25), SplineEnergySettings()).tracks) == 0


@pytest.mark.slow
def test_pets_boxes_reach_a_ground_mota_of_085(tmp_path):
    folder = shared("data/pets09-s2l1")
    fps = json.loads((folder / "scene.json").read_text())["fps"]
    tracking.track(folder / "video.avi", folder / "det.txt", tracker="spline-energy", fps=fps).save(tmp_path)
    assert tracking.evaluate(folder / "gt.txt", tmp_path, ground=folder / "calibration.xml")["MOTA"] >= 0.85
