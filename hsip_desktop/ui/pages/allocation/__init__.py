"""The page that shows what is built where and when, and lets the planner change it."""

from hsip_desktop.ui.pages.allocation.page import AllocationPage

__all__ = ["AllocationPage"]
