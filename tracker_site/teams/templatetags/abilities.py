"""`{% may "EDIT" run as editable %}`: lets a template hide what a view would refuse."""

from django import template
from django.db.models import Model

from tracker_site.teams import access

register = template.Library()


@register.simple_tag(takes_context=True)
def may(context: template.Context, ability: str, thing: Model) -> bool:
    """Whether the visitor has the named ability on the thing."""
    return access.may(context["request"], thing, access.Ability[ability])
