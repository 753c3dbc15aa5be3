"""The format "ssmar" for shutil, which replaces what is there with every format."""

import shutil
from pathlib import Path

from ._functions import pack, unpack


def _unpack_archive(archive: str, folder: str) -> None:
    unpack(archive, folder, overwrite=True)


def _make_archive(base_name: str, base_dir: str, dry_run: bool = False, **_for_tar: object) -> str:
    archive = f"{base_name}.ssmar"
    if not dry_run:
        Path(archive).parent.mkdir(parents=True, exist_ok=True)
        pack(base_dir, archive, directory=".", overwrite=True)
    return archive


def register() -> None:
    if all(name != "ssmar" for name, _, _ in shutil.get_unpack_formats()):
        shutil.register_unpack_format("ssmar", [".ssmar"], _unpack_archive, description="ssmar archive")
    shutil.register_archive_format("ssmar", _make_archive, description="ssmar archive")
