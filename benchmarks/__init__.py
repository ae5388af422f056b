"""Speed and memory, as ratios in one run: `python -m benchmarks`. docs/benchmarks.md has the method."""
