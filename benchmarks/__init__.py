"""Timings of whole commands, as ratios within one run: `python -m benchmarks --help`."""
