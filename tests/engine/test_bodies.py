"""Drawn animals: an ellipse of 40 by 16 px with a thin tail of 30 px, at 20 frames a second."""

import cv2
import numpy as np
from pytest import approx

from tracking.bodies.stage import with_bodies
from tracking.core.chunks import Chunk, Masks
from tracking.core.detection_rows import blob_columns
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks


def drawn(x, y, degrees, swing=0):
    picture = np.zeros((300, 400), np.uint8)
    cv2.ellipse(picture, ((x, y), (40, 16), degrees), 1, -1)
    root = x + 1j * y - 19 * np.exp(1j * np.radians(degrees))
    tip = root - 30 * np.exp(1j * np.radians(degrees + swing))
    return cv2.line(picture, *((round(end.real), round(end.imag)) for end in (root, tip)), 1, 2)


def bodies_of(frames, is_closed=True):
    """Each frame is a list of poses, by id. Animals that touch are one blob."""
    blobs, rows = [], []
    for number, poses in enumerate(frames, 1):
        pictures = [drawn(*pose) for pose in poses]
        rows += [(number, id, cv2.boundingRect(picture)) for id, picture in enumerate(pictures)]
        _, labels, stats, _ = cv2.connectedComponentsWithStats(np.max(pictures, axis=0))
        for label, (x, y, w, h, area) in enumerate(stats[1:], 1):
            blobs.append((number, (x, y, w, h), area, labels[y : y + h, x : x + w] == label))
    frame, box, area, masks = zip(*blobs, strict=True)
    bits = np.packbits(np.concatenate([mask.ravel() for mask in masks]))
    columns = {"frame": np.int32(frame), "box": np.float32(box), "area": np.float32(area)}
    columns |= {"confidence": np.ones(len(box)), "arena": np.zeros(len(box), np.int16)}
    chunk = Chunk(**columns, **blob_columns(len(box)), masks=Masks(bits, np.array([m.shape for m in masks])))
    tracks, scene = Tracks.of(*zip(*rows, strict=True)), Scene.blank(400, 300, len(frames), 20)
    return with_bodies(tracks, Detections.from_chunks([chunk]), scene, is_closed=is_closed)


def off_by_deg(tracks, degrees):
    return np.abs((tracks.attribute("heading_deg") - degrees + 180) % 360 - 180).max()


def test_the_body_leaves_out_a_swinging_tail():
    found = bodies_of([[(100 + 3 * k, 150, 0, 60 * np.sin(k / 2))] for k in range(40)])
    assert found.attribute("body_x") == approx(100.5 + 3 * np.arange(40), abs=1.2)
    assert found.attribute("body_y") == approx(np.full(40, 150.5), abs=0.7)
    assert np.median(found.attribute("length_px")) == approx(41, abs=2)
    assert np.median(found.attribute("area_px")) == approx(np.pi * 20.5 * 8.5, rel=0.06)


def test_the_head_stays_while_an_animal_rests_and_backs_away():
    y = np.r_[np.arange(250, 100, -3), np.full(30, 100), np.arange(100, 130, 2)]
    found = bodies_of([[(200, float(each), 270)] for each in y])
    assert off_by_deg(found, 270) <= 5
    change = found.attribute("mask_change")
    assert change[55:75].max() == 0 < 0.2 < change[10:40].min()


def test_a_thin_part_that_leads_is_learnt_to_be_in_front():
    x = np.r_[np.arange(60, 300, 3), np.full(30, 300)]
    assert off_by_deg(bodies_of([[(float(each), 150, 180)] for each in x]), 0) <= 5


def test_bodies_in_a_group_are_told_side_by_side_and_not_on_top_of_each_other():
    apart = np.r_[np.full(20, 40), np.full(10, 15), np.full(10, 3)]
    found = bodies_of(
        [[(80 + 3 * k, 100, 0), (80 + 3 * k, 100 + float(by), 0)] for k, by in enumerate(apart)]
    )
    y = found.attribute("body_y").reshape(-1, 2)
    assert y[20:30] == approx(np.tile([100.5, 115.5], (10, 1)), abs=1.5)
    assert np.isnan(y[30:]).all()


def test_what_passes_through_an_open_scene_gets_no_body():
    assert not bodies_of([[(20 + 9 * k, 150, 0)] for k in range(42)], is_closed=False).attributes
