"""The plan's map for paper, where nobody can zoom or point at a location to learn its name."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hsip_desktop.analysis.chart import Axis, Chart
from hsip_desktop.analysis.geography import plan_map
from hsip_desktop.analysis.outcome import Outcome
from hsip_desktop.analysis.palette import MUTED

CLOSE_UP_SHARE = 0.55  # of the whole map's longer side
MOST_NAMED = 60


def paper_maps(outcome: Outcome) -> list[Chart]:
    """The whole area, and a close-up if the projects crowd into a part of it. The last has their names."""
    whole = plan_map(outcome)
    funded = replace(whole, series=[series for series in whole.series if series.style != MUTED])
    maps, count = [whole], sum(len(series.y) for series in funded.series)
    if count > 1 and _longer_side(funded) < CLOSE_UP_SHARE * _longer_side(whole):
        x, y = Axis(limits=funded.extent("x")), Axis(limits=funded.extent("y"))
        maps.append(replace(whole, title="The projects, close up", x=x, y=y, notes=()))
    if 0 < count <= MOST_NAMED:
        named = [
            replace(series, texts=[label.partition("\n")[0] for label in series.labels] * (series in funded.series))
            for series in whole.series
        ]
        maps[-1] = replace(maps[-1], series=named, notes=(*maps[-1].notes, "Names are given where there is room."))
    return maps


def _longer_side(chart: Chart) -> float:
    return float(max(np.ptp(chart.extent("x")), np.ptp(chart.extent("y"))))
