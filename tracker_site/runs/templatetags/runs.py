"""`{% load runs %}`: what a run's status needs to know."""

from typing import Any

from django import template

from tracker_site.runs import stages
from tracker_site.runs.choice import chosen_run
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, may

register = template.Library()
register.simple_tag(stages.queue_status, name="run_queue_status")


@register.simple_tag(takes_context=True)
def may_steer(context: dict[str, Any], run: Run) -> bool:
    """Whether the visitor can cancel and retry the run."""
    return may(context["request"], run, Ability.EDIT)


@register.simple_tag
def chosen_run_of(run: Run) -> Run | None:
    """The run that stands for this one's video."""
    return chosen_run(run.video_id)
