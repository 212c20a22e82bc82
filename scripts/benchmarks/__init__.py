"""The campaigns behind `results/`. Each returns the blocks of a Markdown page."""
