import errno
import io
import logging
import os
import threading
from collections.abc import Callable
from typing import IO, Concatenate, NoReturn, ParamSpec, TypeVar

from ._errors import error_for

Progress = Callable[[int, int | None], object]

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _printable(message: bytes) -> str:
    # Messages hold names, which may hold anything.
    text = message.decode(errors="backslashreplace")
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


class Hooks:
    """Makes the calls for one archive, one at a time, and is what they call back."""

    def __init__(self, progress: Progress | None = None, file: IO[bytes] | None = None) -> None:
        self.file = file
        self._progress = progress
        self._losses: list[str] = []
        self._lock = threading.RLock()
        self._in_call = False

    def call(
        self,
        function: Callable[Concatenate["Hooks", _Arguments], _Result],
        *arguments: _Arguments.args,
        **none: _Arguments.kwargs,
    ) -> _Result:
        with self._lock:
            if self._in_call:
                raise RuntimeError("an archive cannot be used from its own callback")
            try:
                self._in_call = True
                self._losses = []
                return function(self, *arguments, **none)
            finally:
                self._in_call = False

    def fail(self, status: int, message: bytes, number: int) -> NoReturn:
        raise error_for(status, _printable(message), number, self._losses)

    def progress(self, done: int, total: int) -> None:
        if self._progress is not None:
            self._progress(done, total or None)

    def notice(self, message: bytes, is_loss: int) -> None:
        if is_loss:
            self._losses.append(_printable(message))
        else:
            logging.getLogger("ssmar").info("%s", _printable(message))

    def read(self, size: int) -> bytes:
        assert self.file is not None
        # read1 does not wait for a pipe to fill the request.
        data: object = getattr(self.file, "read1", self.file.read)(size)
        if data is None:
            raise BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))
        if not isinstance(data, bytes | bytearray | memoryview):
            raise TypeError("the archive must be opened in binary mode")
        return bytes(data)

    def seek(self, offset: int, whence: int) -> int:
        assert self.file is not None
        self.file.seek(offset, whence)
        return self.file.tell()

    def write(self, data: bytes) -> None:
        assert self.file is not None
        while data:
            # A raw file may take less, or for now nothing. Others need not say how much they took.
            taken: int | None = self.file.write(data)
            if taken == 0 or (taken is None and isinstance(self.file, io.RawIOBase)):
                raise BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))
            data = b"" if taken is None else data[taken:]
