"""Holding a result against evidence that did not make it. See docs/audit.md."""
