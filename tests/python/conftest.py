import os
import random
import subprocess

import pytest


def words(size, seed=1):
    choose = random.Random(seed).choices
    known = [
        "the",
        "archive",
        "keeps",
        "rain",
        "tea",
        "of",
        "naïve",
        "and",
        "line\n",
        "7",
        "Monday",
        "seldom",
    ]
    return " ".join(choose(known, k=size // 3)).encode()[:size]


@pytest.fixture
def text():
    return words


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    def run(*arguments, **how):
        program = os.environ.get("SSMAR_PROGRAM", "ssmar")
        return subprocess.run([program, *arguments], check=True, capture_output=True, **how).stdout

    return run


@pytest.fixture
def notes(tmp_path):
    folder = tmp_path / "notes"
    (folder / "old").mkdir(parents=True)
    (folder / "today.txt").write_bytes(b"It rained.\n")
    (folder / "big.csv").write_text("n,square\n" + "".join(f"{n},{n * n}\n" for n in range(2000)))
    (folder / "old" / "a[1].txt").write_bytes(b"one")
    (folder / os.fsdecode(b"caf\xe9")).write_bytes(b"latin")
    (folder / "link").symlink_to("today.txt")
    (folder / "twin.txt").hardlink_to(folder / "today.txt")
    return folder
