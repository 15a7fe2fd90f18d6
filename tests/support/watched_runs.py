"""Watching a run that saves as it goes."""

import time
from dataclasses import replace

from ldpcgen.sim.montecarlo import load_curve


def timeless(points):
    return [replace(point, seconds=0) for point in points]


def saved_frames(path):
    return sum(point.frames for point in load_curve(path)) if path.exists() else 0


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.02)
