"""Run `python -m benchmarks --help` in the source folder."""
