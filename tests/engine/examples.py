"""Settings for Hypothesis under which a busy machine cannot fail a test."""

from hypothesis import HealthCheck, settings


def examples(count):
    """So many seeded examples, however long they take."""
    return settings(
        max_examples=count, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
    )
