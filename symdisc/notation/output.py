"""Write a finished file, so that a failure leaves any earlier one as it was."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from symdisc.errors import SymdiscError


def write_file(path: str | os.PathLike[str], content: str | bytes) -> Path:
    """Write text as UTF-8, or bytes, and return the path."""
    data = content.encode() if isinstance(content, str) else content
    given = Path(path)
    target = given.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        if given.exists() and not given.is_file():
            given.write_bytes(data)  # a device or a pipe must not be replaced
            return given
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise SymdiscError(
            f"Cannot write {given}: {error.strerror}. Name a file in a folder you can write to."
        ) from None
    return given
