"""The user's cache folder, which holds compiled kernels and tables that are slow to build."""

import os
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


@cache
def cache_folder() -> Path:
    """`NETSAIL_CACHE`, else the platform's user cache, else a temporary folder if that is read-only."""
    folder = Path(os.environ.get("NETSAIL_CACHE") or user_cache_path("netsail"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="netsail-"))
    return folder
