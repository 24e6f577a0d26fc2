"""Links, false alarms and counts in one min-cost flow."""
