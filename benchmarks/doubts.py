"""How early in the review queue the identity switches come: `python -m benchmarks.doubts`."""

import json

import tracking
from benchmarks.processes import SHARED, report
from tracking.core.result import Doubt
from tracking.core.tracks import Tracks
from tracking.evaluation.matching import Matching, Overlap, Within
from tracking.evaluation.scores import score
from tracking.formats.reading import read_tracks
from tracking.pipeline.run import Run

_LEEWAY_S = 0.3
_MODEL = SHARED / "models" / "yolox-nano.onnx"
_BY_BLOBS = ("zebrafish-14", "cells")
_WITH_A_MODEL = ("pets09-s2l1", "mot16-09", "mot16-11", "mot17-02")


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


def main() -> None:
    """For each labelled scene, the switches in the first fifth of its queue or its first ten entries."""
    print("| Scene | Entries | Switches | At the head of the queue |\n|---|---|---|---|")
    for name in (*_BY_BLOBS, *_WITH_A_MODEL):
        folder = SHARED / "data" / name
        facts = json.loads((folder / "scene.json").read_text())
        source = {"source": "background"} if name in _BY_BLOBS else {"model": str(_MODEL)}
        settings = {"fps": facts["fps"], "objects": facts["objects"], **source}
        run = tracking.track(next(folder.glob("video.*")), **settings)
        matching = Overlap() if facts["match"] == "iou" else Within(facts["match"]["within"])
        found = places(read_tracks(folder / "gt.txt").as_truth().tracks, run, matching)
        head = max(10, -(-len(run.doubts) // 5))
        shown = sum(place is not None and place <= head for place in found)
        report(name, f"{len(run.doubts)} | {len(found)} | {shown}")


if __name__ == "__main__":
    main()
