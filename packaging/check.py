"""Install a built installer, test the installed copy as a planner would meet it, and remove it.

It does install on this machine, so it refuses to start if HSIP Desktop is already there. On Debian, a setup.exe is
installed in a throwaway Wine.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

import wine
from checking import AWKWARD_NAME


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("installer", type=Path, help="a setup.exe or a .deb")
    parser.add_argument("--earlier", type=Path, help="an older installer to upgrade from (default: the same one)")
    arguments = parser.parse_args()
    installer, earlier = arguments.installer.resolve(), (arguments.earlier or arguments.installer).resolve()
    for path in (installer, earlier):
        if not path.is_file() or path.suffix not in (".exe", ".deb"):
            parser.error(f"{path} is not an installer")
    if installer.suffix == ".deb":
        import check_linux

        check_linux.check(installer, earlier)
    elif sys.platform == "win32":
        import check_windows

        check_windows.check(installer, earlier)
    else:
        _run_under_wine(installer, earlier)
        return
    print(f"{installer.name} passed every check.")


def _run_under_wine(installer: Path, earlier: Path) -> None:
    """The same checks as on Windows, by the same code."""
    python = wine.unpack_python(wine.TOOLS / "python")
    script, new, old = map(wine.windows_path, (Path(__file__), installer, earlier))
    with wine.session(user=AWKWARD_NAME) as environment:
        wine.run_program(environment, python, "-X", "utf8", script, new, "--earlier", old)


if __name__ == "__main__":
    main()
