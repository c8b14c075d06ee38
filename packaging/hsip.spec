# PyInstaller's recipe for one folder with two programs: `hsip-desktop`, the window, and `hsip`, the command.

import sys

sys.path.insert(0, SPECPATH)

import contents
import licenses
from common import ICONS, PACKAGING, ROOT, VERSION


def version_information(name, description):
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {
        "CompanyName": "The HSIP Desktop contributors",
        "FileDescription": description,
        "FileVersion": VERSION,
        "InternalName": name,
        "LegalCopyright": "The HSIP Desktop contributors. MIT license.",
        "OriginalFilename": f"{name}.exe",
        "ProductName": "HSIP Desktop",
        "ProductVersion": VERSION,
    }
    english = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([english]), language])


def program(name, description, console, options=()):
    looks = {}
    if sys.platform == "win32":
        looks = {"icon": str(ICONS / "hsip.ico"), "version": version_information(name, description)}
    flags = [(option, None, "OPTION") for option in options]
    return EXE(modules, found.scripts, flags, exclude_binaries=True, name=name, console=console, upx=False, **looks)


found = Analysis(
    [str(PACKAGING / "start.py")],
    pathex=[str(ROOT)],
    hiddenimports=contents.own_modules(),
    datas=contents.own_files(),
    excludes=contents.UNUSED_MODULES,
)
modules = PYZ(found.pure)
files = contents.needed([*found.binaries, *found.datas])
licenses.require_texts(source for _, source, _ in [*found.pure, *found.scripts, *files])

COLLECT(
    program("hsip-desktop", "HSIP Desktop", console=False),
    program("hsip", "HSIP Desktop command", console=True, options=["X hsip_command"]),
    files,
    name="hsip-desktop",
    upx=False,
)
