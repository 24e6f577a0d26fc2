"""Layouts drawn after tracking, and the measures and counts that follow from them."""
