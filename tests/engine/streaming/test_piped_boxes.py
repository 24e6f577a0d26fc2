"""Detections on standard input."""

import signal
import subprocess
import sys
from threading import Event

import pytest

import tracking
from tests.needs import ROOT
from tracking.streaming.piped import piped_frames

COMMAND = [sys.executable, "-m", "tracking.cli", "stream", "-", "--fps", "10", "--window", "10"]
CLEAN = "1,-1,10.5,20,30,40,0.9\n1,-1,50,20,30,40,0.8\n2,-1,11.5,20,30,40,0.7\n"


def walk(frames):
    return "".join(f"{frame},-1,{100 + 3 * frame},50,20,40,0.9,-1,-1,-1\n" for frame in frames)


def parsed(data, warn=print):
    bytewise = (data[at : at + 1] for at in range(len(data)))
    return [(frame, rows.tolist()) for frame, rows in piped_frames(bytewise, Event(), warn)]


@pytest.fixture
def pipe(tmp_path, monkeypatch):
    (tmp_path / "boxes.txt").touch()
    with (tmp_path / "boxes.txt").open() as file:
        monkeypatch.setattr(sys, "stdin", file)
        yield (tmp_path / "boxes.txt").write_text


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.strip().encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(",", ", ").encode(),
        CLEAN.replace(",", " ").encode(),
        CLEAN.replace(",", "\t").encode(),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        CLEAN.replace(",-1", ".0,-1").encode(),
        b"score,frame,x1,y1,x2,y2\n0.9,1,10.5,20,40.5,60\n0.8,1,50,20,80,60\n0.7,2,11.5,20,41.5,60\n",
        f"Yard, 3 May\n\nFrame,ID,bb_left,bb_top,bb_width,bb_height,conf\n{CLEAN},,,,\n".encode(),
    ],
)
def test_ordinary_text_reads_like_clean_text_however_it_is_cut(data):
    first, second = [[10.5, 20, 30, 40, 0.9], [50, 20, 30, 40, 0.8]], [[11.5, 20, 30, 40, 0.7]]
    assert parsed(data) == [(1, first), (2, second)]


def test_frames_from_zero_are_moved_up_with_a_warning():
    warnings = []
    assert [frame for frame, _ in parsed(walk([0, 1, 5]).encode(), warnings.append)] == [1, 2, 6]
    assert "from 0" in warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN + "1,-1,1,1,1,1\n", "line 4: frame 1 comes after frame 2"),
        (CLEAN + "3,-1,1,one,1,1\n", "line 4: top is 'one', which is not a number"),
        (CLEAN + "3,-1,1,nan,1,1\n", "line 4: top is 'nan'"),
        (CLEAN + "3,-1,1,1,0,1\n", "line 4: the box's size is 0 by 1"),
        (CLEAN + "3.5,-1,1,1,1,1\n", "line 4: the frame 3.5 is not a whole number"),
        (CLEAN + "3,-1,1\n", "line 4: top is missing"),
        ("frame,id,x,y\n1,1,5,5\n", "line 2: a stream needs"),
        ("Dear Sir\n", "no row"),
        (walk([1] * 4), "UNBRAID_MAX_DETECTIONS_PER_FRAME"),
    ],
)
def test_bad_text_is_refused_by_line_and_cause(text, cause, monkeypatch):
    monkeypatch.setenv("UNBRAID_MAX_DETECTIONS_PER_FRAME", "3")
    with pytest.raises(tracking.InputError, match=cause):
        parsed(text.encode())


def test_a_picture_is_no_text():
    with pytest.raises(tracking.InputError, match="no row"):
        parsed(b"\xff\xd8\xff\xe0")


def test_a_gap_is_filled_in_order_of_frame(pipe):
    pipe(walk([*range(1, 21), *range(26, 41)]))
    rows = list(tracking.stream("-", fps=10, window=10))
    assert [(row.frame, row.id, round(row.left, 6)) for row in rows] == [
        (f, 1, 100 + 3 * f) for f in range(1, 41)
    ]


def test_a_huge_jump_in_frame_numbers_costs_nothing(pipe):
    pipe(walk(range(1, 151)) + "".join(f"{10**12 + frame},-1,5,5,20,40\n" for frame in range(150)))
    assert [row.id for row in tracking.stream("-", fps=10)] == [1] * 150 + [2] * 150


def test_the_rows_before_a_bad_line_are_not_lost(pipe):
    pipe(walk(range(1, 31)) + "rubbish\n")
    rows = []
    with pytest.raises(tracking.InputError, match="line 31"):
        for row in tracking.stream("-", fps=10):
            rows.append(row)
    assert len(rows) == 30


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends Ctrl-C to a whole console")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_rows_come_while_the_input_is_open_and_a_signal_flushes_the_rest(number):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(COMMAND, cwd=ROOT, text=True, **pipes) as process:
        process.stdin.write(walk(range(1, 31)) + "31,-1,19")
        process.stdin.flush()
        early = [process.stdout.readline() for _ in range(19)]
        process.send_signal(number)
        late, complaints = process.stdout.readlines(), process.stderr.read()
    assert early[0] == "1,1,103.000,50.000,20.000,40.000,0.9,-1,-1,-1\n"
    assert [line.split(",")[:2] for line in early + late] == [[str(frame), "1"] for frame in range(1, 31)]
    assert (process.returncode, complaints) == (0, "")
