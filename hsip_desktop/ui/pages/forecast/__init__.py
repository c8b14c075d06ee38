"""The Forecast page and its dialogs."""

from hsip_desktop.ui.pages.forecast.page import ForecastPage

__all__ = ["ForecastPage"]
