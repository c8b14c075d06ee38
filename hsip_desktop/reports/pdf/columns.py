"""Fit a table's columns to the page: by a smaller type, by wrapping text, and last by parting it into panels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hsip_desktop.reports.pdf.typography import Type

SIZES = (8.5, 8.0, 7.5, 7.0)
PADDING = 4.0  # on each side of a cell
NARROWEST_TEXT, ROOMY_TEXT = 9.0, 15.0  # in ems
_EM = Type(1)


@dataclass(frozen=True)
class Need:
    """A column's widths in ems: the least that can be read, one that reads well, and one that wraps no cell."""

    least: float
    roomy: float
    full: float

    @classmethod
    def of(cls, heading: str, cells: Sequence[str], is_numeric: bool, indent: float) -> Need:
        words = _EM.widest(heading.split())
        two_lines = _EM.bold.width(heading) / 2 + 1.5 if " " in heading else 0
        widest = _EM.widest(cells)
        floor = min(words, NARROWEST_TEXT)
        least = max(floor, min(widest, ROOMY_TEXT if is_numeric else NARROWEST_TEXT))
        roomy = max(least, min(widest, ROOMY_TEXT), min(two_lines, NARROWEST_TEXT))
        full = max(roomy, widest, min(words, ROOMY_TEXT), min(two_lines, ROOMY_TEXT))
        return cls(least + indent, roomy + indent, full + indent)


@dataclass(frozen=True)
class Panel:
    """Some of a table's columns, by number, with their widths in points."""

    columns: list[int]
    widths: list[float]
    size: float


def fits(ems: Sequence[float], width: float) -> bool:
    """Whether columns of these widths fit side by side in the smallest type."""
    return _points(ems, SIZES[-1]) <= width


def panels(needs: Sequence[Need], keys: int, width: float, largest: float) -> list[Panel]:
    """The first `keys` columns say what a row is about, so every panel repeats them."""
    rest = list(range(keys, len(needs)))
    for count in range(1, max(len(rest), 1) + 1):
        per_panel = max(-(-len(rest) // count), 1)
        groups = [[*range(keys), *rest[start : start + per_panel]] for start in range(0, len(rest) or 1, per_panel)]
        if all(fits([needs[column].least for column in group], width) for group in groups):
            break
    roomy = [[needs[column].roomy for column in group] for group in groups]
    size = next(
        (size for size in SIZES if size <= largest and all(_points(ems, size) <= width for ems in roomy)), SIZES[-1]
    )
    return [Panel(group, _widths([needs[column] for column in group], size, width), size) for group in groups]


def _points(ems: Sequence[float], size: float) -> float:
    return sum(ems) * size + 2 * PADDING * len(ems)


def _widths(needs: Sequence[Need], size: float, width: float) -> list[float]:
    """Widen all columns toward roomy, then toward full, and share what is left evenly."""
    ems = [need.least for need in needs]
    for goal in ([need.roomy for need in needs], [need.full for need in needs], [need.full + 1e3 for need in needs]):
        wanted = (sum(goal) - sum(ems)) * size
        share = min(max(width - _points(ems, size), 0) / wanted, 1) if wanted else 0
        ems = [now + share * (then - now) for now, then in zip(ems, goal, strict=True)]
    return [each * size + 2 * PADDING for each in ems]
