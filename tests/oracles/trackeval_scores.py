"""TrackEval's own figures, for holding ours to them."""

import numpy as np
import pytest
from trackeval.datasets import MotChallenge2DBox

from benchmarks.scoring import FAMILIES, QUIET

THEIR_NAMES = {"precision": "CLR_Pr", "recall": "CLR_Re", "TP": "CLR_TP", "FP": "CLR_FP", "FN": "CLR_FN"}
NOT_IN_TRACKEVAL = {"MODP", "tracked", "hit_rate", "position_error", "labels", "boxes", "objects", "ids"}


def closeness(place_of, distance):
    return lambda a, b: MotChallenge2DBox._calculate_euclidean_similarity(
        place_of(a), place_of(b), 2 * distance
    )


def sequence_from_files(folder, truth_path, result_path, frame_count):
    """Two MOT17 files as TrackEval's reader and its preparation leave them."""
    (folder / "trackers/ours/data").mkdir(parents=True)
    (folder / "trackers/ours/data/clip.txt").write_bytes(result_path.read_bytes())
    config = {
        "GT_LOC_FORMAT": str(truth_path),
        "TRACKERS_FOLDER": str(folder / "trackers"),
        "SKIP_SPLIT_FOL": True,
        "SEQ_INFO": {"clip": frame_count},
        "BENCHMARK": "MOT17",
    }
    dataset = MotChallenge2DBox(config | QUIET)
    return dataset.get_preprocessed_seq_data(dataset.get_raw_seq_data("ours", "clip"), "pedestrian")


def assert_equals_trackeval(metrics, *sequences):
    theirs = {}
    for family in FAMILIES:
        each = [family.eval_sequence(data) for data in sequences]
        theirs |= each[0] if len(each) == 1 else family.combine_sequences(dict(enumerate(each)))
    names = metrics.keys() - NOT_IN_TRACKEVAL
    assert len(names) == 25
    expected = {name: np.mean(theirs[THEIR_NAMES.get(name, name)]) for name in names}
    assert {name: metrics[name] for name in names} == pytest.approx(expected, abs=1e-6, rel=0)
