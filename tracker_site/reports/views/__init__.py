"""The pages of reports, comparisons and exports."""
