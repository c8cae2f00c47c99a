"""Writing a file so that a crash or a full disk leaves the old one whole."""

import contextlib
import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from engine.errors import InputError


def write_atomically(path: str | Path, data: bytes | Iterable[bytes]) -> None:
    """Writes beside the target, flushes to the disk, and only then takes the target's name."""
    parts = [data] if isinstance(data, bytes) else data
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(b"".join(parts))  # A pipe or a device must not be replaced.
        else:
            _replace(Path(path).resolve(), parts)
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror or error})", place=str(path)) from error


def _replace(target: Path, parts: Iterable[bytes]) -> None:
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            if not os.access(target, os.W_OK):
                raise PermissionError("it is read-only")
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)
