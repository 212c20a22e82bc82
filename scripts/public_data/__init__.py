"""The parts of `scripts/fetch-data`."""
