"""From many runs and a sheet to whether groups of subjects differ. docs/studies.md states the method."""
