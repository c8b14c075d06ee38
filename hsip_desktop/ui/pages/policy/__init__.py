"""The current scenario's policy, how it values a plan, and the agency's own rules."""

from hsip_desktop.ui.pages.policy.page import PolicyPage

__all__ = ["PolicyPage"]
