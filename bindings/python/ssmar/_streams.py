"""One member as a raw file."""

import io
from collections.abc import Callable
from typing import TYPE_CHECKING

from . import _native
from ._hooks import Hooks

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

    from ._native import File

# A call to the library costs little beside this much.
BUFFER_BYTES = 256 << 10


class MemberReader(io.RawIOBase):
    """As with lzma, seeking reads on, or starts over."""

    mode = "rb"
    size: int | None = None  # unknown in a pipe

    def __init__(self, hooks: Hooks, open_anew: Callable[[], "File"]) -> None:
        self._hooks = hooks
        self._open_anew: Callable[[], File] | None = open_anew
        self._read = 0
        self._wanted = 0
        self._file: File | None = open_anew()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self.size is not None

    def tell(self) -> int:
        self._check_open()
        return self._wanted

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        self._check_open()
        if self.size is None:
            raise io.UnsupportedOperation("the archive comes from a pipe")
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence ({whence})")
        offset += self.size if whence == io.SEEK_END else self._wanted if whence == io.SEEK_CUR else 0
        if offset < 0:
            raise ValueError(f"negative seek position {offset}")
        self._wanted = offset
        return offset

    def _read_on(self, buffer: "WriteableBuffer") -> int:
        assert self._file is not None
        got = self._hooks.call(_native.read_into, self._file, buffer)
        self._read += got
        return got

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        self._check_open()
        if self._wanted < self._read:
            assert self._open_anew is not None
            self._file = self._open_anew()
            self._read = 0
        while self._read < self._wanted:
            if self._read_on(bytearray(min(self._wanted - self._read, BUFFER_BYTES))) == 0:
                return 0
        got = self._read_on(buffer)
        self._wanted += got
        return got

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self.read(BUFFER_BYTES) or b"", b""))

    def close(self) -> None:
        # These hold the archive's file open.
        self._file = self._open_anew = None
        super().close()


class MemberWriter(io.RawIOBase):
    mode = "wb"

    def __init__(self, write: Callable[["ReadableBuffer"], None], end: Callable[[], None]) -> None:
        self._write = write
        self._end = end
        self._written = 0

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._written

    def write(self, data: "ReadableBuffer", /) -> int:
        if self.closed:
            raise ValueError("I/O operation on closed file")
        self._write(data)
        size = memoryview(data).nbytes
        self._written += size
        return size

    def close(self) -> None:
        if not self.closed:
            super().close()
            self._end()
