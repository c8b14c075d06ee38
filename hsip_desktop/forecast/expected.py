"""The crashes that the optimizer plans against."""

from __future__ import annotations

import numpy as np

from hsip_desktop.project.project import Project


def expected_crashes(project: Project, years: int) -> np.ndarray:
    """(locations, years, severities), from the first planning year on, before the scenario's crash growth."""
    table = project.locations
    yearly = table[list(project.scale)].to_numpy() / table["years"].fillna(1).to_numpy()[:, None]
    return np.broadcast_to(yearly[:, None, :], (len(table), years, len(project.scale)))
