"""A study's numbers in words."""

from django import template

from tracking.analytics.headings import heading
from tracking.studies.wording import outcome, p_text, rounded, survival

register = template.Library()
for _function in (heading, outcome, p_text, rounded, survival):
    register.filter(_function)
