"""Comments. Shares and links decide who may do what, so they are in `teams`."""

from django.contrib.auth.models import User
from django.db import models

from tracker_site.runs.models import Run
from tracker_site.teams.models import Record

LONGEST_COMMENT = 4000


class Comment(Record):
    """A remark on one frame of a run, or on the whole of it."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="comments")
    author = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    frame = models.PositiveIntegerField(null=True, blank=True)
    text = models.TextField(max_length=LONGEST_COMMENT)

    def __str__(self) -> str:
        return self.text
