"""Background work. The database holds the queue; the broker only wakes the workers."""
