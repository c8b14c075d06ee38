"""Where both frozen programs start. Each branch imports only what it runs, which keeps the start quick."""

from __future__ import annotations

import os
import sys

SOLVER_FLAG = "--solver-process"  # as in hsip_desktop.allocation.search.process
SELF_TEST_FLAG = "--self-test"  # so that the program with no console can show that it starts a solver too


def main() -> int:
    if sys.argv[1:] == [SOLVER_FLAG]:
        from hsip_desktop.allocation.search import worker

        worker.main()
        return 0
    _supply_missing_streams()
    if sys.platform == "linux":
        _hide_libraries_from_other_programs()
    if "hsip_command" in sys._xoptions or sys.argv[1:2] == [SELF_TEST_FLAG]:  # hsip.spec gives `hsip` that option
        from hsip_desktop.cli import main as command

        return command.main(["self-test", *sys.argv[2:]] if sys.argv[1:2] == [SELF_TEST_FLAG] else None)
    from hsip_desktop.ui import app

    return app.main()


def _supply_missing_streams() -> None:
    """A Windows program with no console has None for both, and any code that flushes one would fail."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115


def _hide_libraries_from_other_programs() -> None:
    """A PDF viewer that the window opens must load the system's Qt, and not this one."""
    for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
        os.environ.pop(name, None)
    if "LD_LIBRARY_PATH_ORIG" in os.environ:
        os.environ["LD_LIBRARY_PATH"] = os.environ.pop("LD_LIBRARY_PATH_ORIG")
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # the solver process then sets the paths for itself


if __name__ == "__main__":
    sys.exit(main())
