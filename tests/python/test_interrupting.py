import contextlib
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import ssmar


def test_progress_reaches_the_total(text):
    heard = []
    archive = ssmar.compress(text(50_000), progress=lambda *now: heard.append(now))
    assert heard[-1] == (50_000, 50_000)
    heard.clear()
    ssmar.decompress(archive, progress=lambda *now: heard.append(now))
    assert heard[-1] == (50_000, 50_000)


def test_an_exception_from_progress_cancels_and_leaves_nothing(notes):
    with pytest.raises(ZeroDivisionError):
        ssmar.pack(notes, "a.ssmar", progress=lambda done, total: 1 / 0)
    assert list(Path().iterdir()) == [Path("notes")]


def test_an_archive_refuses_its_own_callback(notes):
    ssmar.pack(notes, "a.ssmar")
    opened = []
    opened.append(ssmar.Archive("a.ssmar", progress=lambda *now: opened and opened[0].verify()))
    with pytest.raises(RuntimeError):
        opened[0].verify()


# With the lock held, this thread could not run before the work had ended.
def test_other_threads_run_meanwhile(text):
    data = text(3_000_000)
    started, cancelled = threading.Event(), threading.Event()
    sys.setswitchinterval(1000)

    def progress(done, total):
        if cancelled.is_set():
            raise InterruptedError
        started.set()

    helper = threading.Thread(target=lambda: (started.wait(), cancelled.set()))
    helper.start()
    try:
        with pytest.raises(InterruptedError):
            ssmar.compress(data, progress=progress)
    finally:
        sys.setswitchinterval(0.005)
        helper.join()


# Had one of them ended by itself, the archive would be there.
@pytest.mark.parametrize(
    "work",
    [
        "ssmar.pack('long', 'a.ssmar', level='max', progress=once)",
        "file = ssmar.open('fifo'); once(); file.read()",
        "with ssmar.open('a.ssmar', 'wb', progress=once) as out: out.write(b'first'), out.write(mapped)",
    ],
)
def test_ctrl_c_stops_it(work, text):
    Path("long").write_bytes(text(8_000_000) if "long" in work else b"")
    os.mkfifo("fifo")
    writer = os.open("fifo", os.O_RDWR)
    program = f"""if True:
        import functools, mmap, signal, ssmar
        signal.signal(signal.SIGINT, signal.default_int_handler)
        mapped = mmap.mmap(-1, 1 << 40, mmap.MAP_PRIVATE, mmap.PROT_READ)
        say = functools.cache(lambda: print(flush=True))
        once = lambda *now: say()
        {work}
    """
    with subprocess.Popen(
        [sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        child.stdout.readline()
        # As with any program, one that comes just before a wait begins does not end that wait.
        for _ in range(60):
            child.send_signal(signal.SIGINT)
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.wait(timeout=1)
        child.kill()
    os.close(writer)
    assert child.returncode == -signal.SIGINT
    assert not Path("a.ssmar").exists()
