"""What a table leaves open is settled by evidence, or else asked."""

import numpy as np
import pandas as pd
import pytest

import tracking
from tests.engine.formats.samples import read, rows_of
from tracking.formats.hints import Ambiguous, Hints
from tracking.formats.reading import Hinted
from tracking.formats.witnesses import Extent

FRAME, ID = np.mgrid[1:61, 1:5].reshape(2, -1)
BOX = np.column_stack([60 + 70 * ID + 3 * FRAME, 60 + 65 * ID + FRAME, 20.5 + ID, 50.5 + 0 * ID])
ROWS = np.column_stack([FRAME, ID, BOX])
TITLES = ["frame", "id", "x", "y", "w", "h"]


def text_of(rows, titles=None):
    return pd.DataFrame(rows, columns=titles).to_csv(header=bool(titles), index=False)


def anchored(rows, share):
    return np.column_stack([rows[:, :2], rows[:, 2:4] + rows[:, 4:] * share, rows[:, 4:]])


def test_sizes_that_are_really_corners_are_read_as_corners():
    assert rows_of(read(text_of(np.c_[ROWS[:, :4], BOX[:, :2] + BOX[:, 2:]])).tracks) == ROWS.tolist()


@pytest.mark.parametrize("share", [(0, 0), (0.5, 0.5)])
def test_the_jitter_of_its_edges_tells_a_boxs_corner_from_its_centre(share):
    near, far = np.random.default_rng(0).normal(0, 1, (2, len(ROWS), 2))
    rows = ROWS + np.c_[0 * near, near, far - near]
    np.testing.assert_allclose(rows_of(read(text_of(anchored(rows, share), TITLES)).tracks), rows)


@pytest.mark.parametrize(
    ("content", "key", "answers"),
    [
        (text_of(anchored(ROWS, (0.5, 1)), TITLES), "xy", {"xy": "feet"}),
        (text_of(ROWS / [1, 1, 800, 600, 800, 600]), "size", {"size": "800x600", "xy": "corner"}),
        (text_of(ROWS[:, [1, 0, 2, 3, 4, 5]]), "columns", {"columns": "id,frame,left,top,width,height"}),
        (
            text_of(np.insert(ROWS, 2, 3, axis=1)),
            "columns",
            {"columns": "frame,id,class,left,top,width,height"},
        ),
    ],
    ids=["a bare x and y", "fractions", "the id first", "a class before the box"],
)
def test_without_evidence_the_user_is_asked_and_the_answer_taken(content, key, answers):
    with pytest.raises(Ambiguous, match=f"--read {key}="):
        read(content)
    np.testing.assert_allclose(rows_of(read(content, **answers).tracks), ROWS)


@pytest.mark.filterwarnings("ignore")
def test_labels_settle_a_results_anchor_and_first_frame_and_a_result_the_labels_anchor():
    late = ROWS[FRAME > 5]
    from_0 = pd.DataFrame(anchored(late, (0.5, 0.5)) - [1, 0, 0, 0, 0, 0], columns=TITLES)
    assert tracking.evaluate(late, from_0)["HOTA"] == pytest.approx(1)
    assert tracking.evaluate(pd.DataFrame(anchored(ROWS, (0.5, 1)), columns=TITLES), ROWS)[
        "HOTA"
    ] == pytest.approx(1)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("begins", "results_first"), [(6, 1), (6, 0), (2, 0)])
def test_labels_that_fit_a_frame_later_are_asked_about(begins, results_first):
    labels = ROWS[begins <= FRAME] - [1, 0, 0, 0, 0, 0]
    result = ROWS - [1 - results_first, 0, 0, 0, 0, 0]
    with pytest.raises(Ambiguous, match="--read-truth first_frame=0"):
        tracking.evaluate(labels, result)
    assert tracking.evaluate(Hinted(labels, Hints(first_frame=0)), result)["HOTA"] == pytest.approx(1)


@pytest.mark.filterwarnings("ignore")
def test_a_result_that_lags_labels_from_frame_1_is_scored_as_it_is():
    assert tracking.evaluate(ROWS, ROWS + np.array([1, 0, 0, 0, 0, 0]))["HOTA"] < 0.9


@pytest.mark.parametrize("titles", ["x,y", "nose_x,nose_y"])
def test_a_row_without_a_position_shows_that_frames_count_from_0(titles):
    assert read(f"frame,id,{titles}\n0,1,,\n1,1,80,90\n").tracks.frame.tolist() == [2]


def test_a_first_frame_that_nothing_tells_is_named_unless_the_format_has_a_rule():
    late = ROWS[FRAME > 5]
    table = text_of(late, ["frame", "id", "left", "top", "w", "h"])
    assert "begins at frame 6, and was taken to count from 1" in read(table).warnings[0]
    assert read(table, first_frame=1).warnings == read(text_of(late)).warnings == ()
    assert read(table, first_frame=0).tracks.frame[0] == 7


def test_the_videos_end_outweighs_times_that_are_frames_from_1_over_the_rate():
    table = "frame,time_s,x,y\n1,0.1,80,90\n2,0.2,82,90\n"
    assert read(table, video=Extent(100, 100, 2)).tracks.frame.tolist() == [1, 2]


def test_a_column_that_numbers_the_rows_is_passed_over():
    assert rows_of(read(text_of(np.c_[: len(ROWS), ROWS])).tracks) == ROWS.tolist()


def test_boxes_without_an_id_are_left_out_of_tracks_with_a_warning():
    found = read(text_of(np.where((FRAME < 3)[:, None] & [0, 1, 0, 0, 0, 0], -1, ROWS)))
    assert (rows_of(found.tracks), "8 boxes belong to no track" in found.warnings[0]) == (
        ROWS[8:].tolist(),
        True,
    )


@pytest.mark.parametrize("size", [0, -1])
def test_rows_that_all_have_no_size_are_points(size):
    found = read(text_of(np.c_[ROWS[:, :4], np.full((len(ROWS), 2), size)]))
    assert (found.are_points, (found.tracks.box[:, :2] + 0.5).tolist()) == (True, BOX[:, :2].tolist())


def test_a_rare_box_without_a_size_keeps_its_place():
    found = read(text_of(np.vstack([ROWS, [61, 1, 300, 200, -0.2, -0.2]])))
    assert found.tracks.box[-1] == pytest.approx([299.9, 199.9, 0, 0], abs=2e-3)


@pytest.mark.parametrize("mark", [",", ".", "'", " "])
def test_the_numbers_around_them_tell_thousands(mark):
    rows = "".join(
        f"{frame};1;{left:,};50;30;60\n".replace(",", mark) for frame, left in enumerate([990, 1005], 1)
    )
    assert read(rows).tracks.box[:, 0].tolist() == [990, 1005]


def poses(parts):
    """DeepLabCut's table for one animal, from each part's x, y and likelihood by frame."""
    columns = [("net", part, axis) for part in parts for axis in ("x", "y", "likelihood")]
    values = np.hstack([np.column_stack(np.broadcast_arrays(*part, X))[:, :3] for part in parts.values()])
    return pd.DataFrame(
        values, columns=pd.MultiIndex.from_tuples(columns, names=["scorer", "bodyparts", "coords"])
    ).to_csv()


X = 100.0 + 2 * np.arange(100)
IS_OUT = (X // 20) % 3 == 0
MOUSE = {"nose": (X + 20, 200, 0.99), "tailbase": (X - 20, 200, 0.99)}


@pytest.mark.parametrize(
    "parts",
    [
        MOUSE | {"nose": (np.where(IS_OUT, 600, X + 20), 200, np.where(IS_OUT, 0.01, 0.99))},
        MOUSE | {"nose": tuple(np.where(IS_OUT, -1, value) for value in MOUSE["nose"])},
        MOUSE | {"food": (600, 20, 0.99), "tl": (20, 20, 0.99)},
    ],
    ids=["guesses", "padding", "landmarks"],
)
def test_a_part_that_comes_and_goes_or_is_no_part_does_not_move_the_animal(parts):
    np.testing.assert_allclose(read(poses(parts)).tracks.attribute("body_x"), X, atol=1e-3)


@pytest.mark.parametrize("naming", ["{0}_{1}", "{1}{0}"])
def test_two_animals_in_a_project_for_one_are_parted(naming):
    animals = {"1": MOUSE, "2": {"nose": (580 - X, 300, 0.99), "tailbase": (620 - X, 300, 0.99)}}
    tracks = read(
        poses({naming.format(tag, part): at for tag in animals for part, at in animals[tag].items()})
    ).tracks
    np.testing.assert_allclose(tracks.attribute("body_x").reshape(-1, 2), np.c_[X, 600 - X], atol=1e-3)
    assert tracks.attribute("heading_deg")[:2].tolist() == [0, 180]
