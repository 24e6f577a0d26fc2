"""Simulated videos, with their true tracks and with tracks that were spoiled on purpose."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import tracking
from tracking.audit.evidence import AuditEvidence, Detected
from tracking.audit.movement import frame_pairs, movement_in
from tracking.cli import app
from tracking.core.boxes import around, centres
from tracking.core.detections import Detections
from tracking.core.limits import limits
from tracking.core.picture_size import glance_size
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.imaging.planes import fitted
from tracking.pipeline.auditing import audited, verdict_after_review
from tracking.settings import read_settings
from tracking.simulation import Camera, arena, walkers
from tracking.trackers.doubts import doubts_of
from tracking.video.colour import from_rgb

WORLDS = {
    "walkers": walkers(1, count=4, pairs=0, seconds=10),
    "animals": arena(1, count=5, seconds=6),
    "shaken": arena(1, count=5, seconds=6, camera=Camera(sway_px=3)),
}


@cache
def evidence_of(name):
    world = WORLDS[name]
    size = glance_size((world.width, world.height))
    pairs = frame_pairs(world.scene(), np.array([1]))
    pictures = {
        frame: fitted(from_rgb(world.picture(frame), frame, 0), size).y for frame in np.unique(pairs).tolist()
    }
    detected = Detected.sampled(world.detections(), world.scene())
    return AuditEvidence(movement_in(pictures, pairs, world.scene()), detected)


def judged(name, spoil=lambda tracks: tracks, **settings):
    world = WORLDS[name]
    tracks, scene = spoil(world.truth), world.scene()
    evidence = AuditEvidence.from_bytes(evidence_of(name).to_bytes())
    return audited(Result(tracks, doubts_of(tracks, scene)), scene, read_settings(settings), evidence)


def reasons(verdict):
    return {reason.sign: reason for reason in verdict.reasons}


def without_half(tracks):
    return tracks.select(tracks.id % 2 == 0)


def in_pieces(tracks):
    return Tracks.of(tracks.frame, tracks.id * 100 + tracks.frame // 30, tracks.box)


def shrunk(tracks):
    return replace(tracks, box=around(centres(tracks.box), tracks.box[:, 2:] / 3))


def shuffled(tracks):
    return Tracks.of(tracks.frame, (tracks.id + tracks.frame // 30) % 5 + 1, tracks.box)


def pulsing(tracks):
    scale = np.where(tracks.frame // 5 % 2, 1.8, 1)[:, None]
    return replace(tracks, box=around(centres(tracks.box), tracks.box[:, 2:] * scale))


def with_a_ghost(tracks):
    frames = np.unique(tracks.frame)
    box = np.c_[30 + 25 * np.sin(frames / 5), np.full((len(frames), 3), 14)]
    return Tracks.joined([tracks, Tracks.of(frames, 99, box)])


@pytest.mark.parametrize("name", WORLDS)
def test_true_tracks_are_good(name):
    result, verdict = judged(name, objects=WORLDS[name].objects)
    assert (verdict.level, verdict.reasons) == ("good", ())
    assert not {"missed", "false", "jump"} & {doubt.kind for doubt in result.doubts}


@pytest.mark.parametrize(
    ("name", "spoil", "sign", "level"),
    [
        ("walkers", without_half, "missed", "poor"),
        ("walkers", lambda tracks: Tracks.of(), "missed", "poor"),
        ("walkers", in_pieces, "loose_ends", "check"),
        ("walkers", shrunk, "partial", "poor"),
        ("walkers", with_a_ghost, "empty", "check"),
        ("animals", shuffled, "jumps", "poor"),
        ("animals", pulsing, "flicker", "check"),
    ],
)
def test_spoiled_tracks_are_caught_by_the_sign_of_their_fault(name, spoil, sign, level):
    _, verdict = judged(name, spoil)
    reason = reasons(verdict)[sign]
    assert (verdict.level, reason.level) == (level, level)
    assert 1 <= reason.frame <= WORLDS[name].frame_count


def test_the_queue_shows_where_an_object_is_missed_and_which_track_is_false():
    truth = WORLDS["walkers"].truth
    result, _ = judged("walkers", lambda tracks: with_a_ghost(tracks.select(tracks.id != 2)))
    assert [doubt.ids for doubt in result.doubts if doubt.kind == "false"] == [(99,)]
    missed = next(doubt for doubt in result.doubts if doubt.kind == "missed")
    (lost,) = truth.box[(truth.id == 2) & (truth.frame == missed.first_frame)]
    assert np.hypot(*centres(np.array(missed.box)) - centres(lost)) < lost[3] / 2


def test_objects_too_faint_to_change_the_picture_are_not_called_false():
    world = WORLDS["animals"]
    pairs = frame_pairs(world.scene(), np.array([1]))
    pictures = {at: world.picture(at)[..., 1] // 50 + 100 for at in np.unique(pairs).tolist()}
    evidence = AuditEvidence(movement_in(pictures, pairs, world.scene()))
    result, verdict = audited(Result(world.truth), world.scene(), read_settings({}), evidence)
    assert (verdict.level, result.doubts) == ("good", ())


def test_reaching_the_limit_on_blobs_is_a_reason():
    world, most = WORLDS["animals"], limits().detections_per_frame
    for count, signs in ((most - 1, []), (most, [("clutter", 7)])):
        specks = Detections.from_blobs(np.full(count, 7), np.ones((count, 4)))
        evidence = replace(evidence_of("animals"), detected=Detected.sampled(specks, world.scene()))
        _, verdict = audited(Result(world.truth), world.scene(), read_settings({}), evidence)
        assert [(reason.sign, reason.frame) for reason in verdict.reasons] == signs


@pytest.mark.parametrize(("last", "level"), [(34, "poor"), (60, "good")])
def test_what_lingers_without_a_box_is_missed_unless_it_stirs_there_throughout(last, level):
    scene = Scene.blank(320, 320, 60, 20)
    pictures = {at: np.full((320, 320), 100, np.uint8) for at in range(1, 61)}
    for at in range(1, last + 1):
        pictures[at][100:120, 100:120] = 200 if at // 4 % 2 else 20
    evidence = AuditEvidence(movement_in(pictures, frame_pairs(scene, np.array([1])), scene))
    assert audited(Result(Tracks.of()), scene, read_settings({}), evidence)[1].level == level


def test_every_jump_is_counted():
    def displaced(tracks):
        return replace(tracks, box=tracks.box + np.outer(tracks.frame // 40, [200, 0, 0, 0]))

    assert "3.0 times per track" in reasons(judged("animals", displaced)[1])["jumps"].text


def test_an_exchange_of_two_distant_ids_heads_the_queue():
    def exchanged(tracks):
        ids = np.where((tracks.frame >= 70) & (tracks.id <= 2), 3 - tracks.id, tracks.id)
        return Tracks.of(tracks.frame, ids, tracks.box)

    first = judged("animals", exchanged, objects=5)[0].doubts[0]
    assert (first.kind, first.ids, first.swap_frame) == ("jump", (1, 2), 70)


@pytest.mark.parametrize(("given", "kept", "level"), [(3, 3, "poor"), (10, 5, "poor"), (6, 5, "check")])
def test_a_wrong_count_is_named_with_the_count_that_is_seen(given, kept, level):
    _, verdict = judged("animals", lambda tracks: tracks.select(tracks.id <= kept), objects=given)
    reason = reasons(verdict)["count"]
    assert reason.text == f"The count was given as {given}, but 5 are seen."
    assert (reason.level, reason.remedy, reason.settings) == (level, "rerun", {"objects": 5})


def test_broken_tracks_in_an_arena_are_advised_to_give_the_count():
    assert reasons(judged("animals", in_pieces)[1])["loose_ends"].settings == {"objects": 5}


def test_false_tracks_in_one_corner_are_advised_to_ignore_it():
    ((near, _, far, _),) = reasons(judged("walkers", with_a_ghost)[1])["empty"].settings["ignore"]
    assert near[0] < 10 and 60 < far[0] < 75 and (near[1], far[1]) == (14, 28)


def test_loose_ends_that_were_accepted_no_longer_count():
    world = WORLDS["walkers"]
    arguments = in_pieces(world.truth), world.scene(), read_settings({}), evidence_of("walkers")
    assert verdict_after_review(*arguments, None, 1).level == "check"
    assert verdict_after_review(*arguments, [], 0).level == "good"


def test_a_video_of_any_length_is_sampled_at_the_same_cost():
    for frames in (15_000, 1_500_000):
        keys = np.arange(1, frames, 250)
        pairs = frame_pairs(Scene.blank(64, 64, frames, 25), keys)
        assert len(pairs) == 40 and np.ptp(pairs) > 0.9 * frames
        assert ((pairs[:, 1] - 1) % 250).sum() < 1500


def test_the_command_gives_the_verdict_and_its_advice_mends_the_run(tmp_path):
    def unbraid(*words):
        done = CliRunner().invoke(app, [str(word) for word in words])
        assert done.exit_code == 0
        return done.stderr

    WORLDS["animals"].write_video(video := tmp_path / "five.mp4")
    said = unbraid("track", video, "--objects", 3, "--out", out := tmp_path / "out")
    verdict = json.loads((out / "run.json").read_text())["verdict"]
    assert verdict["level"] == "poor" and said.rstrip().endswith(verdict["reasons"][-1]["advice"])
    assert "Verdict: poor." in said and "but 5 are seen" in said
    assert "but 5 are seen" in unbraid("measure", out, "--out", book := tmp_path / "book.xlsx")
    assert "but 5 are seen" in pd.read_excel(book, "about")["cautions"][0]
    assert "but 5 are seen" in unbraid("count", out, "--line", "0,0,99,99")
    assert tracking.track(video, **verdict["reasons"][0]["settings"]).verdict.level == "good"


@pytest.mark.parametrize("wrong", [{"threshold": 120}, {"object_size_px": 120}])
def test_a_wrong_setting_is_caught_and_advised_against(tmp_path, wrong):
    walkers(1, count=3, seconds=5).write_video(video := tmp_path / "walkers.mp4")
    verdict = tracking.track(video, **wrong).verdict
    assert verdict.level != "good"
    assert verdict.reasons[0].settings == {f"detector.{name}": None for name in wrong}


@pytest.mark.parametrize(("frames", "size"), [(1, 2), (2, 2), (3, 64)])
def test_the_smallest_still_footage_is_good(frames, size):
    scene = Scene.blank(size, size, frames, 25)
    pictures = dict.fromkeys(range(1, frames + 1), np.full((size, size), 90, np.uint8))
    evidence = AuditEvidence(movement_in(pictures, frame_pairs(scene, np.array([1])), scene))
    assert audited(Result(Tracks.of()), scene, read_settings({}), evidence)[1].level == "good"
