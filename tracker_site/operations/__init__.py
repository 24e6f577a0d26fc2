"""For the operator: health, figures, the schema, backup and restore."""
