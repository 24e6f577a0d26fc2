"""How early in the review queue the identity switches come: `python -m benchmarks.doubts`."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import tracking
from benchmarks.processes import SHARED, report
from tracking.core.result import Doubt
from tracking.core.tracks import Tracks
from tracking.evaluation.matching import Matching, Overlap, Within
from tracking.evaluation.scores import score
from tracking.formats.reading import read_tracks
from tracking.pipeline.run import Run
from tracking.simulation import arena, walkers

_LEEWAY_S = 0.3


def places(truth: Tracks, run: Run, matching: Matching) -> list[int | None]:
    """For each switch, the place in the queue of the first event that shows it, counted from 1."""
    leeway = round(_LEEWAY_S * run.scene.fps)

    def shows(event: Doubt, frame: int, ids: set[int]) -> bool:
        return event.first_frame - leeway <= frame <= event.last_frame + leeway and bool(ids & set(event.ids))

    return [
        next(
            (place for place, event in enumerate(run.doubts, 1) if shows(event, frame, {before, after})), None
        )
        for frame, _, before, after in score(truth, run.tracks, matching).mistakes.switches.tolist()
    ]


def summarise(name: str, cases: Sequence[tuple[Tracks, Run, Matching]]) -> None:
    """Print the switches in the first fifth of their run's queue, and in its first 20 events."""
    found = [
        (place, len(run.doubts)) for truth, run, matching in cases for place in places(truth, run, matching)
    ]
    fifth = sum(place is not None and place <= -(-events // 5) for place, events in found)
    twenty = sum(place is not None and place <= 20 for place, _ in found)
    events = sum(len(run.doubts) for _, run, _ in cases)
    report(name, f"{events} | {len(found)} | {fifth} | {twenty}")


def _real(name: str, matching: Matching, fps: float, objects: int | None) -> tuple[Tracks, Run, Matching]:
    folder = SHARED / "data" / name
    run = tracking.track(next(folder.glob("video.*")), fps=fps, objects=objects)
    return read_tracks(folder / "gt.txt").tracks, run, matching


def _simulated(folder: Path, animals: bool) -> Iterator[tuple[Tracks, Run, Matching]]:
    for seed in range(4):
        world = arena(seed, count=12, seconds=30) if animals else walkers(seed, count=16, pairs=2, seconds=20)
        world.write_video(folder / "video.mp4")
        run = tracking.track(folder / "video.mp4", objects=world.objects)
        yield world.truth, run, Within(14) if animals else Overlap()


def main() -> None:
    """The real scenes that have switches, and crowded simulations."""
    print("| Scene | Events | Switches | In the first fifth | In the first 20 |\n|---|---|---|---|---|")
    summarise("pets09-s2l1", [_real("pets09-s2l1", Overlap(), 7, None)])
    summarise("zebrafish-14", [_real("zebrafish-14", Within(15), 25, 14)])
    with tempfile.TemporaryDirectory() as folder:
        summarise("12 simulated animals, 4 videos", list(_simulated(Path(folder), True)))
        summarise("16 simulated walkers, 4 videos", list(_simulated(Path(folder), False)))


if __name__ == "__main__":
    main()
