"""Policies and scenarios side by side, what changes between two, and the gain over today's practice."""

from hsip_desktop.ui.pages.compare.page import ComparePage

__all__ = ["ComparePage"]
