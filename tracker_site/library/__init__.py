"""A team's videos."""
