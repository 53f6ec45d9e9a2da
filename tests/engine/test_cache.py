"""The cache of compiled kernels is never stale, and never required."""

import shutil
from pathlib import Path

from dynsim.kernels import compiling


def test_a_change_in_any_kernel_file_changes_the_cache_folder(tmp_path):
    folder = Path(shutil.copytree(Path(compiling.__file__).parent, tmp_path / "kernels"))
    seen = {compiling.source_hash(folder)}
    assert Path(compiling.CACHE_FOLDER).name in seen
    sources = list(folder.rglob("*.py"))
    for path in sources:
        path.write_text(path.read_text(encoding="utf-8") + "\n", encoding="utf-8")
        seen.add(compiling.source_hash(folder))
    assert len(seen) == len(sources) + 1


def test_with_no_writable_folder_there_is_no_cache(tmp_path, monkeypatch):
    blocked = tmp_path / "a file"
    blocked.touch()
    for name in ("DYNSIM_CACHE_DIR", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(blocked / "cache"))
    monkeypatch.setattr(compiling.tempfile, "gettempdir", lambda: str(tmp_path))
    assert compiling._cache_folder().startswith(str(tmp_path / "dynsim-"))
    monkeypatch.setattr(compiling.tempfile, "gettempdir", lambda: str(blocked))
    assert compiling._cache_folder() is None
