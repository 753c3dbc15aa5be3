import dataclasses
import os
from typing import Literal, get_args

MemberType = Literal["file", "folder", "symlink", "hardlink", "other"]

_TYPES: tuple[MemberType, ...] = get_args(MemberType)  # in the order of ssmar_type
_NANOSECONDS = 1_000_000_000


@dataclasses.dataclass(frozen=True, slots=True)
class Member:
    """A name is as stored: it may be "../x" or "/x", so check it before you make a path of it."""

    name: str
    type: MemberType = "file"
    size: int = 0  # ignored when writing
    mode: int = 0  # when writing, 0 stands for 0o644, or 0o755 for all but files
    mtime_ns: int = 0
    link_target: str = ""

    def is_dir(self) -> bool:
        return self.type == "folder"

    def is_file(self) -> bool:
        """Whether it has content to read."""
        return self.type in ("file", "hardlink")


def from_native(row: tuple[bytes, int, int, int, int, bytes, int]) -> Member:
    name, type_number, mode, seconds, nanoseconds, target, size = row
    mtime_ns = seconds * _NANOSECONDS + nanoseconds
    return Member(os.fsdecode(name), _TYPES[type_number], size, mode, mtime_ns, os.fsdecode(target))


def to_native(member: Member) -> tuple[bytes, int, int, int, int, bytes]:
    if member.type not in _TYPES:
        raise ValueError(f"{member.type!r} is no type of member")
    if not member.name or not 0 <= member.mode <= 0o7777:
        raise ValueError("a member needs a name, and a mode of 0o7777 at most")
    seconds, nanoseconds = divmod(member.mtime_ns, _NANOSECONDS)
    name, target = os.fsencode(member.name), os.fsencode(member.link_target)
    return name, _TYPES.index(member.type), member.mode, seconds, nanoseconds, target
