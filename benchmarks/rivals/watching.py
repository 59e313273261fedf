"""Runs a command under a time limit, and measures it together with its descendants. Linux only."""

import contextlib
import os
import resource
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

SHORTEST_PAUSE = 0.05
PAUSE_PER_SAMPLE = 30
"""The pause after a sample, as a multiple of what it cost, so sampling takes 3% of one core."""


class Run(NamedTuple):
    status: int | None
    """None if the time ran out, and negative for a signal."""
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str
    errors: str

    def failure(self, statuses: Sequence[int] = (0,)) -> str | None:
        if self.status is None:
            return f"timed out after {self.seconds:.0f} s"
        if self.status < 0:
            return f"killed by signal {-self.status}"
        return None if self.status in statuses else f"failed with status {self.status}"


class _Watcher(threading.Thread):
    """Samples a process and its descendants, and kills them at the deadline."""

    def __init__(self, leader: int, deadline: float) -> None:
        super().__init__(daemon=True)
        self._leader, self._deadline = leader, deadline
        self.finished = threading.Event()
        self.timed_out = False
        self.kilobytes = 0
        self.ticks: dict[int, int] = {}

    def run(self) -> None:
        pause = SHORTEST_PAUSE
        while not self.finished.wait(pause):
            if time.perf_counter() > self._deadline:
                self.timed_out = True
                self.kill()
                return
            start = time.thread_time()
            family = self._family()
            self.ticks |= family
            self.kilobytes = max(self.kilobytes, sum(map(_proportional_size, family)))
            pause = max(SHORTEST_PAUSE, (time.thread_time() - start) * PAUSE_PER_SAMPLE)

    def kill(self) -> None:
        for pid in self._family():
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)

    def _family(self) -> dict[int, int]:
        """The CPU ticks of each process in the leader's session, or descended from one there."""
        stats: dict[int, list[bytes]] = {}
        for name in filter(str.isdigit, os.listdir("/proc")):
            with contextlib.suppress(OSError), open(f"/proc/{name}/stat", "rb") as file:
                if fields := file.read().rpartition(b")")[2].split():
                    stats[int(name)] = fields
        family = [pid for pid, fields in stats.items() if int(fields[3]) == self._leader]
        for parent in family:
            family += [p for p, f in stats.items() if int(f[1]) == parent and p not in family]
        return {pid: int(stats[pid][11]) + int(stats[pid][12]) for pid in family}


def _proportional_size(pid: int) -> int:
    """Kilobytes in memory, with each shared page divided among those who share it."""
    with contextlib.suppress(OSError), open(f"/proc/{pid}/smaps_rollup", "rb") as file:
        return sum(int(line.split()[1]) for line in file if line.startswith(b"Pss:"))
    return 0


def watch(
    command: Sequence[str | Path],
    folder: Path,
    limit: float,
    environment: Mapping[str, str] | None = None,
) -> Run:
    """Run a command in a folder for at most `limit` seconds. None of its processes outlives it.

    Samples can miss a peak, and the kernel's account misses the children that nobody waits for and
    gives the memory of the largest process only. Each is a lower bound, so the greater is taken.
    """
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        with subprocess.Popen(
            command,
            cwd=folder,
            env={**os.environ, **(environment or {})},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
            start_new_session=True,
        ) as child:
            watcher = _Watcher(child.pid, start + limit)
            watcher.start()
            try:
                _, status, usage = os.wait4(child.pid, 0)
                seconds = time.perf_counter() - start
            finally:
                watcher.finished.set()
                watcher.join()
                watcher.kill()
        output.seek(0)
        errors.seek(0)
        sampled = sum(watcher.ticks.values()) / os.sysconf("SC_CLK_TCK")
        # A child starts with its parent's peak, so only a higher one is its own.
        inherited = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return Run(
            None if watcher.timed_out else os.waitstatus_to_exitcode(status),
            seconds,
            max(usage.ru_utime + usage.ru_stime, sampled),
            max(usage.ru_maxrss * (usage.ru_maxrss > inherited), watcher.kilobytes) / 1024,
            output.read().decode(errors="replace"),
            errors.read().decode(errors="replace"),
        )
