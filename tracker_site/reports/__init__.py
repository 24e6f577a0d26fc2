"""Metric reports, comparisons and exports."""
