"""Ground truth, metric reports, comparisons, and tracks on their way in and out."""
