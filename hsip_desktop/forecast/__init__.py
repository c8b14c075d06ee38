"""Crash history becomes expected crashes for each location and year."""
