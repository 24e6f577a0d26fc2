"""The edit log. Rows are added, and never changed or removed."""

from django.contrib.auth.models import User
from django.db import models

from tracker_site.runs.models import Run


class LogEntry(models.Model):
    """A `tracking.corrections.log.Entry`, with the time at which it was made."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="log_entries")
    number = models.PositiveIntegerField()
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    author = models.CharField(max_length=150, help_text="The user's name then, which outlives the account.")
    action = models.CharField(max_length=4)
    origin = models.PositiveIntegerField()
    change = models.JSONField()
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["number"]
        # Of two people who edit at the same instant, this makes the second look again.
        constraints = [models.UniqueConstraint(fields=["run", "number"], name="one_log_entry_per_number")]

    def __str__(self) -> str:
        return f"Entry {self.number}"

    @property
    def author_now(self) -> str:
        """What its author is called today. No two people share this, since a user's name has no space."""
        return self.user.get_username() if self.user else f"{self.author} (former user)"
