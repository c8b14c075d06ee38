"""Widgets that show any table or chart from `analysis`."""
