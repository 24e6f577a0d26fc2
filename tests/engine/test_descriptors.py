import numpy as np
import pytest
from scipy.linalg import logm

from tracking.core.frames import Patches
from tracking.descriptors import covariance, hsv, lbp

RED, BLUE, GREY, WHITE = (81, 90, 240), (41, 240, 110), (126, 128, 128), (235, 128, 128)


def patches_of(*pictures, inside=None):
    pixels = np.concatenate([picture.reshape(-1, 3) for picture in pictures]).astype(np.uint8)
    shape = np.array([picture.shape[:2] for picture in pictures], np.int32)
    start = np.concatenate([[0], np.cumsum(shape.prod(axis=1))])
    return Patches(
        pixels, pixels, np.ones(len(pixels), bool) if inside is None else inside.ravel(), shape, start
    )


def painted(colour, rows=20, columns=10, noise=0, seed=0):
    speckle = np.random.default_rng(seed).integers(-noise, noise + 1, (rows, columns, 3))
    return np.array(colour) + speckle


def test_moments_are_the_sums_of_products_of_the_features():
    picture = painted(GREY, noise=40)
    inside = np.random.default_rng(1).random((20, 10)) < 0.7
    y, x = np.indices((20, 10))
    luma = np.pad(picture[..., 0], 1, mode="edge")
    features = np.stack(
        [
            np.ones((20, 10)),
            0.4 * (x + 0.5) - 2,
            0.2 * (y + 0.5) - 2,
            *np.moveaxis((picture - 128) / [48, 8, 8], -1, 0),
            abs(luma[1:-1, 2:] - luma[1:-1, :-2]) / 48,
            abs(luma[2:, 1:-1] - luma[:-2, 1:-1]) / 48,
        ]
    )[:, inside]
    expected = (features @ features.T)[np.triu_indices(8)]
    assert covariance.describe(patches_of(picture, inside=inside))[0] == pytest.approx(expected, abs=1e-2)


@pytest.mark.filterwarnings("ignore:logm result")
def test_dissimilarity_is_the_distance_between_matrix_logarithms():
    samples = np.random.default_rng(0).normal(size=(2, 8, 50)) * 30
    samples[:, 0] = 1
    a, b = samples @ samples.swapaxes(1, 2)
    found = covariance.dissimilarity(
        *covariance.signatures(np.array([m[np.triu_indices(8)] for m in (a, b)]))
    )
    assert found == pytest.approx(np.linalg.norm(logm(a / 50) - logm(b / 50)), rel=1e-3)


def test_a_coat_looks_like_itself_at_another_size_and_unlike_another_colour():
    pictures = painted(RED, noise=9), painted(RED, 120, 60, noise=9, seed=1), painted(BLUE, noise=9)
    red, large_red, blue = covariance.signatures(covariance.describe(patches_of(*pictures)))
    assert covariance.dissimilarity(red, large_red) < covariance.dissimilarity(red, blue) / 4


def test_a_region_with_no_pixels_or_one_flat_colour_has_a_finite_signature():
    moments = covariance.describe(patches_of(painted(GREY, 1, 1), painted(GREY)))
    assert np.isfinite(covariance.signatures(np.vstack([moments, 0 * moments]))).all()


def test_each_plain_colour_fills_a_bin_of_its_own():
    counts = hsv.describe(patches_of(*(painted(colour) for colour in (RED, BLUE, GREY, WHITE))))
    assert counts.max(axis=1).tolist() == [200] * 4
    assert len(set(counts.argmax(axis=1))) == 4


@pytest.mark.parametrize(("along_x", "along_y", "pattern"), [(0, 0, 0), (5, 0, 0b0011), (0, 5, 0b1110)])
def test_a_ramp_shows_the_one_pattern_of_its_direction(along_x, along_y, pattern):
    y, x = np.indices((20, 10))
    counts = lbp.describe(patches_of(painted(GREY) + (along_x * x + along_y * y)[..., None]))[0]
    assert counts[pattern] == counts.sum() == 18 * 8


@pytest.mark.parametrize("descriptor", [covariance, hsv, lbp])
def test_pixels_outside_the_detection_count_for_nothing(descriptor):
    assert not descriptor.describe(patches_of(painted(RED, noise=9), inside=np.zeros(200, bool))).any()
