"""Setting up runs: previews and presets."""
