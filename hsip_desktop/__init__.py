"""HSIP Desktop. The public API is the names in `__all__`, which docs/api.md describes. All else is private."""

import importlib.util
from typing import TYPE_CHECKING, Any

from hsip_desktop.version import __version__ as __version__

if TYPE_CHECKING:
    from hsip_desktop.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        """The API is loaded at its first use, so that the window and the solver process start without it."""
        is_module = importlib.util.find_spec(f"{__name__}.{name}") is not None
        if not is_module and (name == "__all__" or not name.startswith("_")):
            api = importlib.import_module(f"{__name__}.api")
            if name == "__all__" or name in api.__all__:
                return getattr(api, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
