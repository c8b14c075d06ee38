"""Where the files that ship with the application are: inside the package once installed, else in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

DOCS = _ROOT / "docs"
RESOURCES = _ROOT / "resources"
SAMPLE_PROJECTS = _ROOT / "sample_projects"
