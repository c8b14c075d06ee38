"""What could be built: the table, and the dialog for one alternative's details."""

from hsip_desktop.ui.pages.alternatives.page import AlternativesPage

__all__ = ["AlternativesPage"]
