"""Outside programs that some tests need."""

import os
import shutil

import pytest


def require(*names):
    """Return the path of the first of these programs. Without one, skip; in CI, fail."""
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return path
