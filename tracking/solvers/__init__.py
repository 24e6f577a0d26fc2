"""Combinatorial optimisation, with no notion of tracking."""
