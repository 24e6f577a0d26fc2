"""A study as it stands: each row's run, what is still to be measured, and the report."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from importlib.metadata import version
from uuid import UUID

from django.db.models import Max

from tracker_site.edits.models import LogEntry
from tracker_site.jobs import queue
from tracker_site.jobs.models import Job, Status
from tracker_site.measures.layouts import setups_of
from tracker_site.measures.studies import BOXES_PER_S
from tracker_site.runs.choice import candidates
from tracker_site.runs.models import Run
from tracker_site.studies.models import SheetRow, Study
from tracker_site.studies.services import rows_of
from tracking.analytics.bins import usual_length_s
from tracking.core.errors import InputError
from tracking.core.verdict import Verdict
from tracking.studies.design import MeasuredRun, counted_rows
from tracking.studies.report import Report, named
from tracking.studies.run_measures import RunMeasures
from tracking.studies.sheet import ARENA, FILE, Row, labels_of

JOB = "studies.measure"
_PASSES = 10
"""Roughly how often a run is measured, under other rules and with doubts decided the other way."""


@dataclass(frozen=True, eq=False)
class Standing:
    """Each part is read once, in a few queries however many rows there are."""

    study: Study

    @cached_property
    def stored(self) -> list[SheetRow]:
        """The sheet's rows, with their videos."""
        return list(self.study.rows.select_related("video"))

    @cached_property
    def rows(self) -> list[Row]:
        """Their cells."""
        return rows_of(self.study, self.stored)

    @cached_property
    def choices(self) -> dict[UUID, list[Run]]:
        """By video, its finished runs, the chosen one first."""
        found: dict[UUID, list[Run]] = {}
        for run in candidates().filter(video__in=self.study.rows.values("video")).select_related("video"):
            found.setdefault(run.video_id, []).append(run)
        return found

    @cached_property
    def runs(self) -> list[Run | None]:
        """Each row's; None if it has no video or that has no finished run. A video's rows share one."""
        taken = {row.run_id for row in self.stored}
        of_video = {
            video: next((run for run in runs if run.pk in taken), runs[0])
            for video, runs in self.choices.items()
        }
        return [of_video.get(row.video_id) if row.video_id else None for row in self.stored]

    @cached_property
    def counted(self) -> dict[Run, str]:
        """The runs of the rows that are not excluded, each with the name that the sheet gives its video."""
        return {
            run: self.rows[place][FILE] for place in counted_rows(self.rows)[0] if (run := self.runs[place])
        }

    @cached_property
    def bin_s(self) -> float:
        """The chosen length of a bin, or else one that suits the longest video."""
        lengths_s = (
            run.video.frame_count / (run.settings.get("fps") or run.video.fps) for run in self.counted
        )
        return self.study.bin_s or usual_length_s(max(lengths_s, default=0))

    @cached_property
    def keys(self) -> dict[Run, str]:
        """For each counted run, a digest of all that its measures depend on."""
        entries = LogEntry.objects.filter(run__video__in=self.study.rows.values("video")).order_by()
        positions = dict(entries.values_list("run").annotate(Max("number")))
        sources = [self.study.layout_video or run.video for run in self.counted]
        layouts = {setup.pk: json.dumps(setup.layout, sort_keys=True) for setup in setups_of(set(sources))}
        common = (version("unbraid"), float(self.bin_s))
        return {
            run: hashlib.sha256(
                repr((common, positions.get(run.pk), source.pk, layouts[source.pk])).encode()
            ).hexdigest()
            for run, source in zip(self.counted, sources, strict=True)
        }

    def jobs(self, *, retry: bool = False) -> list[Job]:
        """Those, under way or failed, that the report waits for. Starts the ones that it needs."""
        kept = set(self.study.kept.values_list("run", "key"))
        stale = {run: key for run, key in self.keys.items() if (run.pk, key) not in kept}
        if not stale:
            return []
        due = [{"run": str(run.pk), "key": key, "bin_s": self.bin_s} for run, key in stale.items()]
        jobs = Job.objects.filter(kind=JOB, subject=self.study.pk)
        standing = [
            job
            for job in jobs.exclude(status=Status.DONE)
            if job.arguments in due and (job.is_active or not retry)
        ]
        if len(standing) < len(due):
            queue.forget(jobs.exclude(pk__in=[job.pk for job in standing]))
            begun = [job.arguments for job in standing]
            expected_s = sum(1 + _PASSES * run.box_count / BOXES_PER_S for run in stale)
            queue.enqueue_many(
                JOB, self.study, [each for each in due if each not in begun], expected_s=expected_s
            )
            return list(jobs.all())
        return standing

    @cached_property
    def measured(self) -> dict[Run, MeasuredRun]:
        """The counted runs as they were last measured. They are up to date if there are no `jobs`."""
        kept, found = dict(self.study.kept.values_list("run", "data")), {}
        for run, name in self.counted.items():
            if run.pk in kept:
                measures = RunMeasures.from_bytes(bytes(kept[run.pk]))
                measures = replace(measures, warnings=[*run.warnings, *measures.warnings])
                found[run] = MeasuredRun(
                    name, measures, Verdict.from_json(run.verdict) if run.verdict else None
                )
        return found

    @property
    def labels(self) -> list[str]:
        """The columns to group by, the likeliest first."""
        return sorted(labels_of(self.rows), key=lambda title: (title.casefold() != "group", title == ARENA))

    @property
    def measures(self) -> list[str]:
        """All that any run has."""
        return list(dict.fromkeys(name for run in self.measured.values() for name in run.measures.measures))

    def usual(self) -> tuple[str, str]:
        """The label and the measure that were saved, or else the likeliest."""
        has_metres = all("distance_m" in run.measures.measures for run in self.measured.values())
        by = self.study.by if self.study.by in self.labels else next(iter(self.labels), "group")
        saved = self.study.measure if self.study.measure in self.measures else ""
        return by, saved or ("distance_m" if has_metres else "distance_px")

    def report(self, by: str = "", measure: str = "") -> Report:
        """From the measures as they were last worked out."""
        runs, (usual_by, usual_measure) = (
            [self.measured.get(run) if run else None for run in self.runs],
            self.usual(),
        )
        return Report.of(self.rows, runs, by or usual_by, measure or usual_measure, list(self.remarks()))

    def remarks(self) -> Iterator[str]:
        """Which rows cannot count, and why."""
        places = counted_rows(self.rows)[0]
        if unmatched := [self.rows[place][FILE] for place in places if not self.stored[place].video]:
            yield f"These rows match no video, or several, and do not count: {named(unmatched)}."
        if untracked := [self.rows[at][FILE] for at in places if self.stored[at].video and not self.runs[at]]:
            yield f"These videos have no finished run yet, and do not count: {named(untracked)}."


def require_sight(study: Study) -> None:
    """Refuse whatever would give away a blind study's groups or files."""
    if study.is_blind:
        raise InputError(
            "This study is being reviewed blind. Its sheet and its result are hidden until that ends."
        )
