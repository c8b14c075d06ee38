"""What the checks of both installers share."""

from __future__ import annotations

import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
AWKWARD_NAME = "Zoë Peña-Łęcka"  # synthetic: a space, accents, and letters that the Western code page lacks
LAUNCHES = 5
PATIENCE_SECONDS = 180


def expect(holds: object, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED  {claim}")
    print(f"ok      {claim}", flush=True)


def wait_for(find: Callable[[], T], what: str) -> T:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := find()):
        if time.monotonic() > deadline:
            sys.exit(f"FAILED  Waited {PATIENCE_SECONDS} s for {what}")
        time.sleep(0.05)
    return found


def expect_exports(folder: Path, claim: str) -> None:
    """`folder` is where a self-test kept its files."""
    starts = [(folder / name).read_bytes()[:4] for name in ("report.pdf", "report.xlsx")]
    expect(starts == [b"%PDF", b"PK\x03\x04"], claim)


def report_launches(launch: Callable[[], float]) -> None:
    seconds = [launch() for _ in range(LAUNCHES)]
    spread = f"{min(seconds):.1f} to {max(seconds):.1f} s"
    print(f"Launch to window: {statistics.median(seconds):.1f} s (median of {LAUNCHES}, {spread})", flush=True)
