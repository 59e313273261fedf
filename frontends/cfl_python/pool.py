"""Lowers files in worker processes. A worker that dies costs one file."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing.context import BaseContext

from cfl_python.ir.encoding import encode
from cfl_python.limits import DEEPEST_STACK, address_cap, room, stack_size, with_deep_stack
from cfl_python.scanning import statements
from cfl_python.source import Unreadable

SMALLEST_POOLED = 150_000
"""In characters. Less than this is lowered before a pool could start."""
_BATCH = 60_000
_LONGEST_SHALLOW = 4_000

Lowered = bytes | str
"""A module's encoded IR, or why it has none."""
_Work = Callable[[], None] | None


def _lower(text: str) -> Lowered:
    from cfl_python.lower import lower_text

    try:
        return encode(lower_text(text))
    except Unreadable as error:
        return str(error)
    except (RecursionError, MemoryError, SystemError):
        # The last is what Python 3.11 raises when it has no memory for a frame.
        return "too deeply nested, or too large for the memory at hand"
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # Whatever one file does to libcst or to the lowering, the others are still analysed.
        # A panic in libcst's parser is not an `Exception`.
        return f"could not be lowered: {type(error).__name__}: {error}"


def _lower_all(texts: list[str]) -> list[Lowered]:
    def work() -> list[Lowered]:
        return list(map(_lower, texts))

    with room():
        results = work() if max(map(len, texts)) <= _LONGEST_SHALLOW else with_deep_stack(work)
        gc.collect(0)
    return results


def lower_texts(
    texts: list[str], jobs: int | None, isolate: bool, meanwhile: _Work, is_busy: bool
) -> Generator[tuple[int, Lowered], None, None]:
    """Each text's index and result, as they are finished.

    With `isolate`, a text large enough to kill the parser gets a worker even if it is alone.
    Without, it gets one only if it also has a statement so long, or as many `elif`.
    `is_busy` says that `meanwhile` takes long enough to be worth a worker for a few small texts.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    allowed, is_large = jobs or cores or 1, sum(map(len, texts)) >= SMALLEST_POOLED
    workers = min(allowed if is_large else 1, len(texts), 61)
    is_quicker = workers > 1 or (workers == 1 and allowed > 1 and is_busy)
    longest_safe = SMALLEST_POOLED * stack_size() // DEEPEST_STACK
    is_safer = any(
        isolate or _may_nest(text, longest_safe) for text in texts if len(text) >= longest_safe
    )
    context = _context() if is_quicker or is_safer else None
    if context is None:
        for batch in _batches(texts):
            yield from zip(batch, _lower_all([texts[i] for i in batch]), strict=True)
        return
    if workers > 1 and context.get_start_method() == "fork":
        import cfl_python.lower  # noqa: F401  (once here, and not in each worker)
    # Under a cap, what it takes would be missed by the workers that are forked later.
    idle = meanwhile if address_cap() is None else None
    unfinished = yield from _in_pool(context, workers, texts, _batches(texts), idle)
    while unfinished:
        # One worker and one file at a time, so that the first file left is the one at fault.
        unfinished = yield from _in_pool(context, 1, texts, [[i] for i in unfinished])
        if unfinished:
            yield unfinished.pop(0), "the parser crashed or ran out of memory on this file"


def _may_nest(text: str, longest_safe: int) -> bool:
    """The parser recurses within one statement, and from each `elif` to the next."""
    return text.count("elif") * len("elif") >= longest_safe or any(
        tokens and tokens[-1].end() - start >= longest_safe for start, tokens in statements(text)
    )


def _batches(texts: list[str]) -> list[list[int]]:
    """Largest first, so that no worker is left with a long file at the end."""
    batches: list[list[int]] = []
    size = _BATCH
    for index in sorted(range(len(texts)), key=lambda i: -len(texts[i])):
        if size >= _BATCH:
            batches.append([])
            size = 0
        batches[-1].append(index)
        size += len(texts[index])
    return batches


def _context() -> BaseContext | None:
    if multiprocessing.current_process().daemon:
        return None
    if sys.platform == "linux" and threading.active_count() == 1:
        return multiprocessing.get_context("fork")
    # A spawned worker imports the main script again, which only our own command is known to bear.
    main = getattr(sys.modules["__main__"], "main", None)
    is_own = getattr(main, "__module__", "").startswith("cfl_analysis")
    return multiprocessing.get_context("spawn") if is_own else None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds Ctrl-C back, so that it cannot reach a worker that does not yet ignore it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The parent names a file that kills its worker, so the parser's last words are only noise.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    with suppress(RuntimeError):
        threading.Thread(target=_end_with_parent, daemon=True).start()
    from cfl_python.lower.nodes import thaw

    thaw()


def _end_with_parent() -> None:
    """The worker of a killed run would otherwise wait for ever, and hold the cache's lock."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _in_pool(
    context: BaseContext,
    workers: int,
    texts: list[str],
    batches: list[list[int]],
    meanwhile: _Work = None,
) -> Generator[tuple[int, Lowered], None, list[int]]:
    """Yield what is finished, and return the indices that a dead worker left undone."""
    undone = dict.fromkeys(index for batch in batches for index in batch)
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, context, _start_worker)
    try:
        with _uninterrupted():
            futures = {pool.submit(_lower_all, [texts[i] for i in each]): each for each in batches}
        if meanwhile is not None:
            meanwhile()
        for future in as_completed(futures):
            if not isinstance(future.exception(), BrokenProcessPool | MemoryError):
                for index, result in zip(futures.pop(future), future.result(), strict=True):
                    del undone[index]
                    yield index, result
    except BrokenProcessPool:
        pass
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
    return list(undone)
