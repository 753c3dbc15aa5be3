import csv
import io
import random
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import ssmar


def assert_same_tree(a, b):
    subprocess.run(["diff", "-r", "--no-dereference", a, b], check=True)


def test_a_folder_comes_back_from_the_same_bytes_as_the_command_writes(notes, command):
    ssmar.pack("notes", "notes.ssmar")
    command("pack", "notes", "same.ssmar")
    assert Path("notes.ssmar").read_bytes() == Path("same.ssmar").read_bytes()
    ssmar.unpack("notes.ssmar", "restored")
    assert_same_tree(notes, "restored/notes")
    assert Path("restored/notes/twin.txt").samefile("restored/notes/today.txt")


def test_a_folder_goes_through_file_objects(notes):
    stored = io.BytesIO()
    ssmar.pack(["old", "big.csv"], stored, directory=notes, exclude="*.csv")
    ssmar.unpack(io.BytesIO(stored.getvalue()), Path("out"))
    assert sorted(map(str, Path("out").rglob("*"))) == ["out/old", "out/old/a[1].txt"]


def test_members_are_listed_read_and_opened(notes):
    ssmar.pack(notes, "notes.ssmar")
    with ssmar.Archive("notes.ssmar") as archive:
        assert archive.namelist() == sorted(str(path) for path in [Path("notes"), *Path("notes").rglob("*")])
        assert archive.read("notes/twin.txt") == b"It rained.\n"
        assert archive.open("notes/twin.txt").seek(0, io.SEEK_END) == 11
        assert archive.read("notes/caf\udce9") == b"latin"
        assert archive.getinfo("notes/link").link_target == "today.txt"
        assert archive.getinfo("notes/big.csv").mtime_ns == (notes / "big.csv").stat().st_mtime_ns
        assert [member.name for member in archive.infolist() if member.is_dir()] == ["notes", "notes/old"]
        table = archive.open("notes/big.csv")
        archive.verify()
        for action in (archive.read, archive.open, archive.getinfo):
            with pytest.raises(KeyError, match="no member 'absent'"):
                action("absent")
        with pytest.raises(ssmar.Error, match="not a file"):
            archive.open("notes/old")
    assert list(csv.reader(io.TextIOWrapper(table)))[-1] == ["1999", "3996001"]
    with pytest.raises(ValueError):
        archive.namelist()
    with pytest.raises(ssmar.Error, match="more than one"):
        ssmar.open("notes.ssmar")


def test_a_pipe_is_read_once_and_a_second_member_is_refused_in_it_too():
    class Pipe(io.BytesIO):
        def seekable(self):
            return False

    stored = io.BytesIO()
    with ssmar.Archive(stored, "w", codec="store") as archive:
        archive.writestr("a", "1")
        archive.writestr("b", "2")
    for kind in (io.BytesIO, Pipe):
        with pytest.raises(ssmar.Error, match="more than one member"):
            ssmar.open(kind(stored.getvalue())).read()
    with ssmar.Archive(Pipe(stored.getvalue())) as archive:
        first = archive.open("a")
        for action in (archive.open, archive.read):
            with pytest.raises(ssmar.Error, match="only once"):
                action("b")
        assert first.read() == b"1"


def test_long_members_are_read_side_by_side_from_several_threads():
    contents = {name: random.Random(name).randbytes(9 << 20) for name in "abc"}
    with ssmar.Archive("a.ssmar", "w", codec="store", block_size=1 << 20) as archive:
        for name, content in contents.items():
            with archive.open(name, "w") as out:
                out.write(content)
    with ssmar.Archive("a.ssmar") as archive, ThreadPoolExecutor(4) as pool:
        whole = pool.submit(archive.read, "b")
        assert list(pool.map(lambda name: archive.open(name).read(), contents)) == list(contents.values())
        assert whole.result() == contents["b"]


def test_members_are_written():
    link = ssmar.Member("l", "symlink", mode=0o777, mtime_ns=-1, link_target="d/a")
    with ssmar.Archive("a.ssmar", "x") as archive:
        archive.writestr(link)
        with pytest.raises(FileNotFoundError):
            archive.write("absent")
        archive.writestr("d/a", "é")
        with archive.open("d/b", "w"), pytest.raises(ValueError, match="still open"):
            archive.writestr("c")
        archive.open("d/c", "w").write(b"dropped")
        left_open = archive.open("d/d", "w")
        left_open.write(b"left open")
    with ssmar.Archive("a.ssmar") as archive:
        assert archive.getinfo("l") == link
        assert [archive.read(f"d/{name}") for name in "abcd"] == ["é".encode(), b"", b"dropped", b"left open"]


def test_nothing_is_replaced_unasked_or_by_unfinished_work(notes):
    Path("a.ssmar").write_bytes(b"old")
    with pytest.raises(FileExistsError):
        ssmar.pack(notes, "a.ssmar")
    with pytest.raises(FileNotFoundError):
        ssmar.pack([notes, "absent"], "a.ssmar", overwrite=True)
    with pytest.raises(ZeroDivisionError), ssmar.Archive("a.ssmar", "w") as archive:
        archive.writestr("a", str(1 / 0))
    with pytest.warns(RuntimeWarning, match="never closed"):
        ssmar.Archive("a.ssmar", "w").writestr("a", "b")
    assert Path("a.ssmar").read_bytes() == b"old"

    ssmar.pack(notes, "a.ssmar", overwrite=True)
    (notes / "big.csv").write_bytes(b"newer")
    shutil.rmtree(notes / "old")
    with pytest.raises(ssmar.IncompleteError) as caught:
        ssmar.unpack("a.ssmar")
    assert any(loss.startswith("notes/caf\\xe9: ") for loss in caught.value.losses)
    assert (notes / "big.csv").read_bytes() == b"newer"
    assert (notes / "old" / "a[1].txt").exists()


def test_names_choose_exactly_and_patterns_as_the_shell_does(notes):
    ssmar.pack(notes, "a.ssmar")
    with ssmar.Archive("a.ssmar") as archive:
        archive.extractall("none", [])
        archive.extractall("some", ["notes/old/a[1].txt"], only="*.csv")
        with pytest.raises(ssmar.Error, match="no member matches"):
            archive.extractall("none", only="*.pdf")
    assert not Path("none").exists()
    assert sorted(path.name for path in Path("some").rglob("*.*")) == ["a[1].txt", "big.csv"]


def test_a_name_cannot_leave_the_folder():
    with ssmar.Archive("a.ssmar", "w") as archive:
        archive.writestr("../out", "x")
    with pytest.raises(ssmar.IncompleteError):
        ssmar.unpack("a.ssmar", "in")
    assert not Path("out").exists()


def test_as_of_goes_back(notes, command):
    command("pack", "--snapshot", "notes", "a.ssmar")
    (notes / "big.csv").unlink()
    command("pack", "--snapshot", "notes", "a.ssmar")
    assert "notes/big.csv" not in ssmar.Archive("a.ssmar").namelist()
    assert ssmar.Archive("a.ssmar", as_of=1).read("notes/big.csv").startswith(b"n,square")
    with pytest.raises(ssmar.Error, match="no generation 3"):
        ssmar.Archive("a.ssmar", as_of=3)


def test_shutil_knows_the_format(notes):
    made = shutil.make_archive("kept/notes", "ssmar", notes)
    for _ in range(2):
        shutil.unpack_archive(made, "restored")
    assert_same_tree(notes, "restored")


def test_the_manuals_example_runs(notes, capsys):
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text("utf-8")
    exec(manual.split("```python")[1].split("```")[0])
    assert "It rained" in capsys.readouterr().out
