"""Where compiled code is kept, and how processes share it."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import llvmlite.binding
import numba
import platformdirs

from dynsim.files import exclusive_lock
from dynsim.kernels.jit.mode import MODE


def source_hash(folder: Path = Path(__file__).parents[1]) -> str:
    """A digest of every kernel source, the compiler and the processor.

    numba's own check misses a change in a callee's file.
    """
    processor = llvmlite.binding.get_host_cpu_name()
    with contextlib.suppress(RuntimeError):  # some platforms do not list their features
        processor += llvmlite.binding.get_host_cpu_features().flatten()
    digest = hashlib.sha256(f"{numba.__version__} {MODE} {processor}".encode())
    for path in sorted(folder.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def find_folder() -> str | None:
    """The first writable place for compiled code; None means compiling in every process."""
    user = getattr(os, "getuid", lambda: None)()
    candidates = [
        os.environ.get("DYNSIM_CACHE_DIR"),
        platformdirs.user_cache_dir("dynsim", appauthor=False),
        os.path.join(tempfile.gettempdir(), f"dynsim-{user}"),
    ]
    for root in filter(None, candidates):
        try:
            os.makedirs(root, mode=0o700, exist_ok=True)
            # Cached code is executed, so it must not come from a folder that someone else owns.
            if user is not None and os.stat(root).st_uid != user:
                continue
            folder = os.path.join(root, source_hash())
            os.makedirs(folder, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


CACHE_FOLDER = find_folder()


@contextlib.contextmanager
def own_cache() -> Iterator[bool]:
    """Point numba at our folder, but not for the caller's own functions."""
    others = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = CACHE_FOLDER or others
    try:
        yield CACHE_FOLDER is not None
    finally:
        numba.config.CACHE_DIR = others


def locked() -> contextlib.AbstractContextManager[object]:
    """One process compiles at a time. The others wait, and then load what it made."""
    if CACHE_FOLDER is None:
        return contextlib.nullcontext()
    return exclusive_lock(Path(CACHE_FOLDER, "compiling.lock"), wait=True)


def discard() -> bool:
    """Delete the compiled code, as a damaged file calls for. False if there was none."""
    files = list(Path(CACHE_FOLDER).rglob("*.nb[ic]")) if CACHE_FOLDER else []
    for path in files:
        path.unlink(missing_ok=True)
    return bool(files)
