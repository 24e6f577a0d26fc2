"""Bose, Wang and Grimson: tracking by fragmentation and grouping."""
