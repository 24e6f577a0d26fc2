"""Whether the audit catches runs that were spoiled on purpose: `python -m benchmarks.verdicts [SCENE]...`."""

import json
import sys
from collections.abc import Iterator
from typing import Any

import tracking
from benchmarks.processes import SHARED, report
from tracking.evaluation.matching import Overlap, Within
from tracking.evaluation.scores import score
from tracking.formats.reading import read_tracks

SCENES = ("pets09-s2l1", "zebrafish-14", "flies-pair", "mouse-openfield")


def spoilers(objects: int | None, size_px: float) -> Iterator[dict[str, Any]]:
    """A wrong threshold, size or count, and the weaker trackers."""
    yield from ({"threshold": 4}, {"threshold": 110})
    yield from ({"object_size_px": round(size_px * factor)} for factor in (0.25, 3))
    yield from ({"objects": count} for count in ((objects // 2, objects * 2) if objects else (3,)) if count)
    yield from ({"tracker": name} for name in ("frame-to-frame", "one-to-one"))


def main(names: list[str]) -> None:
    """Each run's IDF1 beside its verdict."""
    print("| Run | IDF1 | Verdict | Signs |\n|---|---|---|---|")
    for name in names or SCENES:
        folder = SHARED / "data" / name
        facts, truth = json.loads((folder / "scene.json").read_text()), read_tracks(folder / "gt.txt").tracks
        matching = Overlap() if facts["match"] == "iou" else Within(facts["match"]["within"])
        plain, video = {"fps": facts["fps"], "objects": facts["objects"]}, next(folder.glob("video.*"))
        first = tracking.track(video, **plain)
        for wrong in ({}, *spoilers(facts["objects"], first.scene.object_size_px or 1)):
            run = tracking.track(video, **plain | wrong) if wrong else first
            idf1, signs = score(truth, run.tracks, matching).metrics["IDF1"], run.verdict.reasons
            report(
                f"{name} {wrong}", f"{idf1:.2f} | {run.verdict.level} | {', '.join(r.sign for r in signs)}"
            )


if __name__ == "__main__":
    main(sys.argv[1:])
