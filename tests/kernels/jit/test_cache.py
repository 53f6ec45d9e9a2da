"""The cache of compiled kernels is never stale, and never required."""

import shutil
from pathlib import Path

from dynsim.kernels.jit import cache


def test_a_change_in_any_kernel_file_changes_the_cache_folder(tmp_path):
    folder = Path(shutil.copytree(Path(cache.__file__).parents[1], tmp_path / "kernels"))
    seen = {cache.source_hash(folder)}
    assert Path(cache.CACHE_FOLDER).name in seen
    sources = list(folder.rglob("*.py"))
    for path in sources:
        path.write_text(path.read_text(encoding="utf-8") + "\n", encoding="utf-8")
        seen.add(cache.source_hash(folder))
    assert len(seen) == len(sources) + 1


def test_with_no_writable_folder_there_is_no_cache(tmp_path, monkeypatch):
    blocked = tmp_path / "a file"
    blocked.touch()
    monkeypatch.setenv("DYNSIM_CACHE_DIR", str(blocked / "cache"))
    monkeypatch.setattr(cache.platformdirs, "user_cache_dir", lambda *_, **__: str(blocked / "b"))
    monkeypatch.setattr(cache.tempfile, "gettempdir", lambda: str(tmp_path))
    assert cache.find_folder().startswith(str(tmp_path / "dynsim-"))
    monkeypatch.setattr(cache.tempfile, "gettempdir", lambda: str(blocked))
    assert cache.find_folder() is None
