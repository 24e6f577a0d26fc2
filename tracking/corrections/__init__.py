"""People's repairs, kept as a log over a result that never changes.

An edit (`edits`) is planned into steps (`planning`, `steps`) when it is made. The log (`log`) says which
edits stand, and their steps compile to a table (`table`) that is applied whenever tracks are read.
"""
