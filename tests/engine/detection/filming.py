"""Simulated worlds as footage in memory, and how well their blobs fit the truth."""

from typing import NamedTuple

import numpy as np

from tracking.core.boxes import areas, iou, shared_areas
from tracking.core.detections import Detections
from tracking.core.progress import silent
from tracking.core.view import View
from tracking.detection.background import detector
from tracking.detection.catalogue import Inputs
from tracking.detection.settings import DetectorSettings
from tracking.pipeline.stages import link, observe, survey_footage
from tracking.settings import read_settings
from tracking.simulation import Camera, arena, walkers
from tracking.trackers.catalogue import TRACKERS
from tracking.video.colour import from_rgb, to_rgb
from tracking.video.footage import Footage
from tracking.video.stills import Stills


def square(seed=1, **camera):
    return walkers(seed, seconds=12, fps=6, camera=Camera(**camera))


def tank(seed=1, camera=None, **options):
    return arena(seed, seconds=12, fps=6, size=(240, 240), camera=Camera(**camera or {}), **options)


def footage_of(pictures, fps=6):
    frames = [from_rgb(rgb, index + 1, index / fps) for index, rgb in enumerate(pictures)]
    return Footage([Stills("film", frames, frames[0].y.shape[::-1], fps)])


def film(world, retouch=lambda rgb, share: rgb, fps=6):
    """`retouch` gets each picture, and the share of the film that has passed."""
    frames = list(world.frames())
    return footage_of([retouch(to_rgb(each), index / len(frames)) for index, each in enumerate(frames)], fps)


def detect(footage, view=None, descriptors=(), **options):
    inputs = Inputs(footage, view or View(), DetectorSettings(**options))
    scene = detector.survey(inputs, silent)
    return scene, detector.detect(inputs, scene, (scene.first_frame, scene.last_frame), descriptors, silent)


def tracked(footage, **settings):
    chosen = read_settings(settings)
    scene = survey_footage(footage, chosen)
    descriptors = TRACKERS[chosen.tracker].descriptors
    stored = observe(footage, scene, chosen, (scene.first_frame, scene.last_frame), descriptors).to_bytes()
    return link(Detections.from_stored(lambda _: stored, 1), scene, chosen).tracks


def detect_span(footage, scene, span, descriptors=()):
    return detector.detect(Inputs(footage, View(), DetectorSettings()), scene, span, descriptors, silent)


class Fit(NamedTuple):
    recall: float
    false_per_frame: float
    lone_iou: float


def fit(chunk, truth):
    """The share of objects under a blob, the blobs on no object, and the IoU of lone objects."""
    covered, false, lone = [], 0, []
    frames = np.unique(truth.frame)
    for frame in frames:
        real, found = truth.box[truth.frame == frame], chunk.box[chunk.frame == frame]
        shared = shared_areas(real[:, None], found[None])
        covered += list(shared.sum(axis=1) > 0.3 * areas(real))
        false += np.sum(shared.sum(axis=0) < 0.2 * areas(found))
        wide = np.add(real, (-4, -4, 8, 8))
        is_lone = (shared_areas(wide[:, None], wide[None]) > 0).sum(axis=1) == 1
        lone += list(iou(real[:, None], found[None]).max(axis=1, initial=0)[is_lone])
    return Fit(np.mean(covered), false / len(frames), np.mean(lone))


def assert_fits(chunk, truth, lone_iou=0.75):
    found = fit(chunk, truth)
    assert found.recall > 0.98, found
    assert found.false_per_frame < 0.1, found
    assert found.lone_iou > lone_iou, found
