"""The log of repairs on top of a run."""
