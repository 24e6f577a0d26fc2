"""`{% load runs %}`: what a run's status needs to know."""

import re
from typing import Any

from django import template

from tracker_site.runs import stages, verdicts
from tracker_site.runs.choice import chosen_run
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, may
from tracking.core.verdict import SUMMARIES, Level, Verdict

register = template.Library()
register.simple_tag(stages.queue_status, name="run_queue_status")
register.simple_tag(verdicts.is_being_audited)


@register.simple_tag(takes_context=True)
def may_steer(context: dict[str, Any], run: Run) -> bool:
    """Whether the visitor can cancel and retry the run."""
    return may(context["request"], run, Ability.EDIT)


@register.simple_tag
def chosen_run_of(run: Run) -> Run | None:
    """The run that stands for this one's video."""
    return chosen_run(run.video_id)


@register.simple_tag
def verdict_of(run: Run) -> Verdict | None:
    """None until the run is audited."""
    return Verdict.from_json(run.verdict) if run.verdict else None


@register.inclusion_tag("runs/_verdict_badge.html")
def verdict_badge(level: Level | None) -> dict[str, Any]:
    """Nothing for a run without a verdict."""
    return {"level": level, "summary": level and SUMMARIES[level]}


@register.filter
def without_flags(advice: str) -> str:
    """Advice without the brackets that say how to follow it on the command line."""
    return re.sub(r" \((--|unbraid )[^)]*\)", "", advice)
