"""The license texts of the Python packages that ship, in resources/licenses/packages.

A build stops if it holds a package whose text is missing or is of another version. It has installed the packages by
then, so renew the texts with `python3 packaging/licenses.py PACKAGE...`, and list the package in the README there.
"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from common import BUILD, ROOT

TEXTS = ROOT / "resources" / "licenses" / "packages"
LICENSE_FILE = re.compile(r"\.dist-info/(licenses/|LICEN[CS]E|COPYING)|^cbcbox/cbc_dist/share/doc/.*/(LICENSE|AUTHORS)")


def text_path(package: str) -> Path:
    return TEXTS / f"{re.sub(r'[-_.]+', '-', package).lower()}.txt"


def heading(package: metadata.Distribution) -> str:
    return f"{text_path(package.name).stem} {package.version}"


def require_texts(sources: Iterable[str]) -> None:
    """Stop unless each package that one of these files came from has its text."""
    shipped, lacking = {Path(source) for source in sources if source}, []
    for package in metadata.distributions():
        if not shipped.isdisjoint(Path(file.locate()) for file in package.files or ()):
            path = text_path(package.name)
            if not (path.exists() and path.read_text(encoding="utf-8").startswith(heading(package) + "\n")):
                lacking.append(path.stem)
    if lacking:
        sys.exit(f"License texts are missing or old. Run: python3 packaging/licenses.py {' '.join(sorted(lacking))}")


def renew(name: str) -> None:
    """A package's wheels for Windows and for Linux can hold different libraries, so read every build's copy."""
    folders = [str(path) for pattern in ("*/*/Lib", "*/*/lib/*") for path in BUILD.glob(f"{pattern}/site-packages")]
    if not (copies := list(metadata.distributions(name=name, path=sorted(folders)))):
        sys.exit(f"No build has installed {name}.")
    texts = {text: title for copy in copies for title, text in _texts_in(copy)}
    stated = copies[0].metadata.get("License-Expression") or copies[0].metadata.get("License", "see below")
    parts = [f"{heading(copies[0])}\n{stated.splitlines()[0]}", *(f"==== {texts[text]}\n\n{text}" for text in texts)]
    text_path(name).write_text("\n\n".join(parts) + "\n", encoding="utf-8", newline="\n")


def _texts_in(package: metadata.Distribution) -> Iterator[tuple[str, str]]:
    for file in package.files or ():
        if LICENSE_FILE.search(file.as_posix()):
            yield "/".join(file.parts[1:]), Path(file.locate()).read_text(encoding="utf-8", errors="replace").strip()
        elif file.name.endswith(".cyclonedx.json"):
            crates = json.loads(file.read_text())["components"]
            yield "Rust libraries compiled in", "\n".join(map(_credit, crates))


def _credit(crate: dict) -> str:
    terms = ", ".join(each.get("expression") or each["license"].get("id", "") for each in crate.get("licenses", ()))
    return f"{crate['name']} {crate['version']}: {terms}. {crate.get('author', '')}".strip()


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        renew(argument)
