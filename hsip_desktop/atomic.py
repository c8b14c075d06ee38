"""Write a file so that a failure at any moment leaves the earlier one whole."""

from __future__ import annotations

import errno
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from hsip_desktop.errors import FileError

_LOCKED = "the file or its folder is read-only, or another program has it open. Close it, or choose another place"
_CAUSES = {
    errno.ENOSPC: "the disk is full. Free some space, or choose another drive",
    errno.EACCES: _LOCKED,
    errno.EPERM: _LOCKED,
    errno.EROFS: "the drive is read-only. Choose another drive",
    errno.ENOENT: "its folder does not exist. Choose another folder",
    errno.EISDIR: "that is a folder. Choose a file name",
}


@contextmanager
def atomic_write(path: str | Path) -> Iterator[BinaryIO]:
    """Yield a new file that takes the place of `path` only once all of it is on disk."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
        # A rename would succeed over a read-only file, against the wish of whoever protected it.
        if mode is not None and not (mode & 0o222 and os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, "read-only")
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            with suppress(OSError):  # some network drives have no permissions to copy
                draft.chmod(mode)
        draft.replace(target)
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, error.strerror or str(error))
        raise FileError(f"Cannot write {path}: {cause}. Any earlier file is unchanged.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
