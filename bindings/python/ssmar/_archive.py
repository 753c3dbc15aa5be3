import functools
import io
import os
import re
import time
import warnings
import weakref
from collections.abc import Callable, Iterable
from types import TracebackType
from typing import IO, TYPE_CHECKING, Any, Literal, Self, Unpack, cast

from . import _native
from ._errors import IncompleteError, NoMemberError
from ._hooks import Hooks
from ._member import Member, from_native, to_native
from ._options import (
    AnyPath,
    OpenOptions,
    ReadOptions,
    Texts,
    WriteOptions,
    check_names,
    encoded,
    is_path,
    native_options,
)
from ._streams import BUFFER_BYTES, MemberReader, MemberWriter

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

    from ._native import Reader, Writer

PathOrFile = AnyPath | IO[bytes]


def _name_of(member: AnyPath | Member) -> bytes:
    return os.fsencode(member.name if isinstance(member, Member) else member)


def _new_member(member: str | Member) -> Member:
    return member if isinstance(member, Member) else Member(member, mtime_ns=time.time_ns())


class Archive:
    """An archive to read ("r") or to write ("w", or "x" to refuse a file that exists), as zipfile.ZipFile.

    A path gets its new content when the archive is closed, and not if a `with` block ends by an exception.
    A file object is used from where it stands, and is left open.
    """

    _reader: "Reader | None" = None
    _writer: "Writer | None" = None
    _lists_at_once = True  # so that a file that is no archive is refused at once

    def __init__(
        self, file: PathOrFile, mode: Literal["r", "w", "x"] = "r", **options: Unpack[OpenOptions]
    ) -> None:
        if mode not in ("r", "w", "x"):
            raise ValueError(f"the mode must be 'r', 'w' or 'x', not {mode!r}")
        reading = mode == "r"
        check_names(options, ReadOptions if reading else WriteOptions, "reading" if reading else "writing")
        if not is_path(file) and not hasattr(file, "read" if reading else "write"):
            raise TypeError(f"the archive must be a path or a file object, not {type(file).__name__}")
        path = encoded(file) if is_path(file) else ()
        self._hooks = Hooks(options.get("progress"), None if path else cast(IO[bytes], file))
        self._members: dict[str, Member] | None = None
        self._open_member: Callable[[], IO[bytes] | None] = lambda: None
        self._failure: BaseException | None = None
        native = native_options({**options, "overwrite": mode == "w"})
        if reading:
            can_seek = getattr(file, "seekable", bool)()
            self._reader = self._hooks.call(_native.open_reader, native, can_seek, *path)
            if self._lists_at_once and _native.can_seek(self._reader):
                self._by_name()
        else:
            self._writer = self._hooks.call(_native.create_writer, native, *path)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if error is not None and not isinstance(error, IncompleteError):
            self._writer = None
        self.close()

    def __del__(self) -> None:
        if self._writer is not None and self._failure is None:
            warnings.warn(
                "an ssmar.Archive was never closed, and so not written", RuntimeWarning, stacklevel=2
            )

    def close(self) -> None:
        """Finishes an archive that is being written. Members that are open for reading read on."""
        self._reader = None
        if self._writer is None:
            return
        try:
            member = self._open_member()
            if member is not None and not member.closed:
                member.close()
            self._write(_native.finish)
            getattr(self._hooks.file, "flush", bool)()
        finally:
            self._writer = None

    def _to_read(self) -> "Reader":
        if self._reader is None:
            raise ValueError("the archive is not open for reading")
        return self._reader

    def _by_name(self) -> dict[str, Member]:
        reader = self._to_read()
        if self._members is None:
            members = map(from_native, self._hooks.call(_native.members, reader))
            self._members = {member.name: member for member in members}
        return self._members

    def namelist(self) -> list[str]:
        return list(self._by_name())

    def infolist(self) -> list[Member]:
        return list(self._by_name().values())

    def getinfo(self, name: str) -> Member:
        if name not in self._by_name():
            raise NoMemberError(f"the archive holds no member {name!r}")
        return self._by_name()[name]

    def read(self, member: str | Member) -> bytes:
        return self._hooks.call(_native.read, self._to_read(), _name_of(member))

    def open(self, member: str | Member, mode: Literal["r", "w"] = "r") -> IO[bytes]:
        """One file, in bounded memory. Many may be read at once, and one written."""
        if mode not in ("r", "w"):
            raise ValueError(f"the mode must be 'r' or 'w', not {mode!r}")
        return (
            self._read_stream(_name_of(member)) if mode == "r" else self._write_stream(member, lambda: None)
        )

    def _read_stream(self, *name: bytes) -> IO[bytes]:
        hooks, reader = self._hooks, self._to_read()
        raw = MemberReader(hooks, lambda: hooks.call(_native.open_file, reader, *name))
        if _native.can_seek(reader):
            raw.size = (self.getinfo(os.fsdecode(name[0])) if name else self.infolist()[0]).size
        return io.BufferedReader(raw, BUFFER_BYTES)

    def extractall(
        self,
        path: AnyPath = ".",
        members: Iterable[str | Member] | None = None,
        *,
        only: Texts | None = None,
        overwrite: bool = False,
        same_owner: bool = True,
        same_permissions: bool = True,
    ) -> None:
        """Writes only below `path`. `members` are names and `only` patterns; a folder brings all in it."""
        chosen = [re.sub(rb"[\\*?[]", rb"\\\g<0>", _name_of(member)) for member in members or ()]
        chosen += encoded(() if only is None else only)
        if not chosen and (members is not None or only is not None):
            return
        how = {"overwrite": overwrite, "same_owner": same_owner, "same_permissions": same_permissions}
        options = native_options({"only": chosen, **how})
        self._hooks.call(_native.restore, self._to_read(), os.fsencode(path), options)

    def verify(self) -> None:
        """Checks every byte."""
        self._hooks.call(_native.verify, self._to_read())

    def _write(self, function: Callable[..., None], *arguments: Any) -> None:
        if self._writer is None:
            raise ValueError("the archive is not open for writing")
        # The same one again, so that closing a file does not turn Ctrl-C into another exception.
        if self._failure is not None:
            raise self._failure
        try:
            self._hooks.call(function, self._writer, *arguments)
        except BaseException as error:
            # After the others, the library knows whether it can go on.
            if function is _native.write or not isinstance(error, Exception):
                self._failure = error
            raise

    def _add(self, function: Callable[..., None], *arguments: Any) -> None:
        member = self._open_member()
        if member is not None and not member.closed:
            raise ValueError("another member is still open for writing")
        self._write(function, *arguments)

    def writestr(self, member: str | Member, data: "str | ReadableBuffer" = b"") -> None:
        """Text is stored as UTF-8. A later member replaces an earlier one of the same name."""
        content = data.encode() if isinstance(data, str) else memoryview(data)
        self._add(_native.add, to_native(_new_member(member)), content)

    def write(
        self,
        paths: AnyPath | Iterable[AnyPath],
        *,
        directory: AnyPath | None = None,
        exclude: Texts = (),
        dereference: bool = False,
    ) -> None:
        """Adds files and whole folders, each under its last part; or as written, from `directory`."""
        options = native_options({"directory": directory, "exclude": exclude, "dereference": dereference})
        self._add(_native.add_paths, encoded(paths), options)

    def _write_stream(self, member: str | Member, end: Callable[[], None]) -> IO[bytes]:
        self._add(_native.add, to_native(_new_member(member)))
        stream = io.BufferedWriter(
            MemberWriter(functools.partial(self._write, _native.write), end), BUFFER_BYTES
        )
        self._open_member = weakref.ref(stream)  # in a cycle, its parts might be closed in the wrong order
        return stream
