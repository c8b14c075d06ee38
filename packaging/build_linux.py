"""Build dist/hsip-desktop_VERSION_amd64.deb on Debian 12. It installs what it needs, with sudo unless run as root."""

from __future__ import annotations

import os
import shutil
from functools import partial
from pathlib import Path
from string import Template

import common
from common import BUILD, DIST, ICONS, PACKAGING, ROOT, VERSION

FOLDER, SOURCES = BUILD / "linux", PACKAGING / "linux"
PROGRAMS = Path("opt/hsip-desktop")
TOOLS = ("python3-venv", "libpython3.11", "binutils", "dpkg-dev", "xz-utils")
# PyInstaller loads Qt to see what it uses, and dpkg-shlibdeps looks up each library that Qt links to.
QT_NEEDS = (
    *("libdbus-1-3", "libegl1", "libfontconfig1", "libgl1", "libglib2.0-0", "libx11-xcb1", "libxkbcommon-x11-0"),
    *("libxcb-cursor0", "libxcb-icccm4", "libxcb-keysyms1", "libxcb-randr0", "libxcb-shape0", "libxcb-sync1"),
    "libxcb-xfixes0",
)
COPIES = {
    SOURCES / "hsip-desktop.desktop": "usr/share/applications/hsip-desktop.desktop",
    SOURCES / "hsip-desktop.xml": "usr/share/mime/packages/hsip-desktop.xml",
    ICONS / "hsip.png": "usr/share/icons/hicolor/256x256/apps/hsip-desktop.png",
    ICONS / "hsip.svg": "usr/share/icons/hicolor/scalable/apps/hsip-desktop.svg",
    ROOT / "LICENSE": "usr/share/doc/hsip-desktop/copyright",
}
LINKS = {
    "usr/bin/hsip": "hsip",
    "usr/bin/hsip-desktop": "hsip-desktop",
    "usr/share/doc/hsip-desktop/third-party": "_internal/hsip_desktop/bundled/resources/licenses",
}


def main() -> None:
    common.install_debian_packages(*TOOLS, *QT_NEEDS)
    os.umask(0o022)
    python = common.environment_of("/usr/bin/python3", FOLDER / "venv")
    tree = lay_out(common.freeze(partial(common.run, python), FOLDER))
    DIST.mkdir(exist_ok=True)
    package = DIST / f"hsip-desktop_{VERSION}_amd64.deb"
    common.run("dpkg-deb", "--root-owner-group", "-Zxz", "-z9", "--build", tree, package)
    common.finish(package)


def lay_out(frozen: Path) -> Path:
    """The package's files as they will be installed, with its control files."""
    tree = common.emptied(FOLDER / "package")
    shutil.copytree(frozen, tree / PROGRAMS, symlinks=True)
    for place in (*COPIES.values(), *LINKS, "DEBIAN/control"):
        (tree / place).parent.mkdir(parents=True, exist_ok=True)
    for source, place in COPIES.items():
        shutil.copyfile(source, tree / place)
    for place, target in LINKS.items():
        (tree / place).symlink_to("/" / PROGRAMS / target)
    files = [path for path in tree.rglob("*") if path.is_file() and not path.is_symlink()]
    control = Template((SOURCES / "control").read_text(encoding="utf-8")).substitute(
        version=VERSION,
        kilobytes=sum(path.stat().st_size for path in files) // 1024,
        libraries=system_libraries(tree, files),
    )
    (tree / "DEBIAN" / "control").write_text(control, encoding="utf-8")
    return tree


def system_libraries(tree: Path, files: list[Path]) -> str:
    """The packages, with their least versions, of the libraries that these files link to and do not bring."""
    binaries = [path for path in files if path.read_bytes().startswith(b"\x7fELF")]
    (common.emptied(FOLDER / "debian") / "control").touch()  # dpkg-shlibdeps runs only in a source package
    own = sorted({f"-l{path.parent}" for path in binaries})
    said = common.output_of("dpkg-shlibdeps", "-O", "--ignore-missing-info", f"-S{tree}", *own, *binaries, cwd=FOLDER)
    return said.removeprefix("shlibs:Depends=")


if __name__ == "__main__":
    main()
