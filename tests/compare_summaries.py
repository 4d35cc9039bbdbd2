"""Fails unless two runs of one case agree in their rms velocity and heat flows.

Usage: compare_summaries.py FIRST.json SECOND.json
"""
import json
import sys
from pathlib import Path


def figures(path: str) -> list[float]:
    summary = json.loads(Path(path).read_text())
    return [summary["velocity_rms"], *(wall["heat_flow"] for wall in summary["boundaries"].values())]


first, second = figures(sys.argv[1]), figures(sys.argv[2])
if not all(abs(a - b) <= 1e-6 * abs(b) for a, b in zip(first, second, strict=True)):
    sys.exit(f"the runs differ: {first} and {second}")
print(f"the runs agree: {first}")
