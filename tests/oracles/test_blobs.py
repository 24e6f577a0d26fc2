"""Blobs against OpenCV's connected components."""

import cv2
import numpy as np
import pytest

from tracking.detection.background.segment.blobs import Shape, find_blobs

ANY = Shape(penalty=0, crumb_area=0, reach=0, least_area=1, faint=0, faint_evidence=0)


@pytest.mark.parametrize("width", [7, 32, 101])
def test_blobs_are_opencvs_components_with_their_pixels_and_evidence(width):
    rng = np.random.default_rng(width)
    evidence = rng.integers(0, 96, (60, width), np.uint8)
    mask = cv2.blur(rng.random((60, width)), (3, 3)) > 0.6
    blobs = find_blobs(mask, evidence, np.ones_like(evidence), ANY)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    expected = np.c_[stats, np.bincount(labels.ravel(), evidence.ravel())][1:]
    assert count > 3
    assert sorted(np.c_[blobs.rect, blobs.area, blobs.evidence].tolist()) == sorted(expected.tolist())
    assert np.array_equal(blobs.mask((width, 60)) > 0, mask)


def test_a_crumb_joins_the_nearest_body_within_reach_in_its_own_arena():
    mask, arenas = np.zeros((20, 100), bool), np.ones((20, 100), np.uint8)
    mask[5:15, 10:20] = mask[5:15, 27:37] = mask[5:15, 70:80] = True
    mask[8, 24] = mask[8, 50] = mask[8, 82] = True
    arenas[:, 81:] = 2
    blobs = find_blobs(mask, np.full_like(arenas, 50), arenas, ANY._replace(crumb_area=10, reach=5))
    found = sorted(blobs.rect[:, [0, 2]].tolist())
    assert found == [[10, 10], [24, 13], [50, 1], [70, 10], [82, 1]]
