"""Code that runs later than its call, and what it must not see."""
import asyncio
import contextlib
import threading
from concurrent.futures import ThreadPoolExecutor

from marks import sink, source


def each_of(rows):
    for row in rows:
        yield row
async def first_of(rows):
    return rows[-1]
@contextlib.contextmanager
def batch(out):
    rows = []
    yield rows
    out.extend(rows)
class Worker(threading.Thread):
    def run(self):
        sink(self.job)  # flow
        sink(self.name_of_job)  # no flow
class Job:
    def __init__(self):
        self.text = self.owner = "a"
    def run(self):
        sink(self.text)  # flow
        sink(self.owner)  # no flow


def case_generators():
    rows = ["a"]
    lazy, eager = each_of(rows), list(each_of(rows))
    for early in each_of(rows):
        pass
    once = next(each_of(rows))
    rows.append(source())
    sink(list(lazy))  # flow
    sink(eager, early, once)  # no flow


async def case_coroutines():
    rows = ["a"]
    awaited = await first_of(rows)
    gathered = await asyncio.gather(first_of(rows))
    task = asyncio.create_task(first_of(rows))
    finished = await task
    waiting = first_of(rows)
    rows.append(source())
    sink(awaited, gathered, finished)  # no flow
    sink(await waiting)  # flow


def case_context_managers():
    dirty, clean = [], []
    with batch(dirty) as rows:
        rows.append(source())
    with batch(clean) as rows:
        rows.append("a")
    rows.append(source())
    sink(dirty)  # flow
    sink(clean)  # no flow


def look(rows):
    sink(rows)  # no flow
def look_again(rows):
    sink(rows)  # over-reported


def case_threads():
    job = Job()
    thread = threading.Thread(target=job.run)
    job.text = source()
    thread.start(); thread.join()
    job.owner = source()
    worker = Worker()
    worker.job, worker.name_of_job = source(), "a"
    worker.start(); worker.join()
    rows = []
    with ThreadPoolExecutor() as pool:
        pool.submit(look, rows).result()
        list(pool.map(look_again, [rows]))
    rows.append(source())


async def failing():
    raise KeyError(source())


async def case_a_coroutine_raises_where_it_is_awaited():
    waiting = failing()
    try:
        await waiting
    except KeyError as error:
        sink(error)  # flow
