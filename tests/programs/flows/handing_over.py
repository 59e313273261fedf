"""Objects that a generator, a helper or another container hands over, and that are then changed."""
import collections
import configparser
import contextlib
import heapq
import io
import pprint
import sched
import struct
from xml.etree import ElementTree

from marks import sink, source


@contextlib.contextmanager
def timed():
    result = {}
    yield result
    result["time"] = source()
def case_a_manager_fills_what_it_yielded():
    with timed() as result:
        sink(result)  # no flow
    sink(result["time"])  # flow


@contextlib.contextmanager
def captured():
    lines, result = [], {}
    yield lines, result
    result["text"] = "".join(lines)
def case_a_manager_yields_a_tuple():
    with captured() as (lines, result):
        lines.append(source())
    sink(result["text"])  # flow
    with captured() as (lines, other):
        lines.append("a")
    sink(other["text"])  # no flow


def collector(out):
    while True:
        out.append((yield))
def case_a_generator_keeps_what_it_is_sent():
    out, other = [], []
    running, idle = collector(out), collector(other)
    next(running), next(idle)
    running.send(source())
    idle.send("a")
    sink(out)  # flow
    sink(other)  # no flow


class Buffered:
    def __init__(self):
        self.lines = []
    def close(self):
        sink(self.lines)  # flow
def case_closing_comes_after_the_body():
    with contextlib.closing(Buffered()) as buffered:
        buffered.lines.append(source())


def case_rows_in_groups():
    rows, groups = [{"key": "a"}], {}
    for row in rows:
        groups.setdefault(row["key"], []).append(row)
    for member in groups["a"]:
        member["note"] = source()
    sink(rows[0]["note"])  # flow
    sink(rows[0]["key"])  # no flow


def case_rows_in_default_groups():
    rows, groups = [{"key": "a"}], collections.defaultdict(list)
    for row in rows:
        groups[row["key"]].append(row)
    for group in groups.values():
        for member in group:
            member["note"] = source()
    sink(rows[0]["note"])  # flow


def chunks(rows, size):
    for start in range(0, len(rows), size):
        yield rows[start : start + size]
def numbered(rows):
    for number, row in enumerate(rows):
        yield number, row
def parted(rows):
    return [row for row in rows if row], [row for row in rows if not row]
def case_rows_in_what_a_helper_makes():
    first, second, third, untouched = [{}], [{}], [{}], [{}]
    for chunk in chunks(first, 2):
        for row in chunk:
            row["note"] = source()
    for _, row in numbered(second):
        row["note"] = source()
    for row in parted(third)[1]:
        row["note"] = source()
    list(chunks(untouched, 2))
    sink(first[0]["note"])  # flow
    sink(second[0]["note"])  # flow
    sink(third[0]["note"])  # flow
    sink(untouched)  # no flow


class Section:
    def __init__(self, entries):
        self.entries = entries
    def put(self, key, value):
        self.entries[key] = value
class Settings:
    def __init__(self):
        self.sections, self.title = {"a": {}}, "a"
    def section(self, name):
        return Section(self.sections[name])
def case_a_view_of_a_part():
    settings = Settings()
    settings.section("a").put("key", source())
    sink(settings.sections["a"]["key"])  # flow
    sink(settings.title)  # no flow


class User:
    def __init__(self, name, password):
        self.name, self.password = name, password
    def __str__(self):
        return self.name
    def __repr__(self):
        return self.password
def case_percent_calls_the_special_methods():
    user = User("a", source())
    sink("%s %d" % (user, 1))  # no flow
    sink("%r %d" % (user, 1))  # flow


def case_a_position_in_a_text():
    text = source()
    position = text.find("3")
    sink(position + 1)  # no flow


class Job:
    def __init__(self, name):
        self.name = name
    def __lt__(self, other):
        sink(other.name)  # flow
        return False
def case_a_heap_compares_its_items():
    heap = []
    heapq.heappush(heap, Job(source()))
    heapq.heappush(heap, Job("a"))


def scheduled(text):
    sink(text)  # flow
def case_the_library_writes_into_an_argument():
    shown, written, tree, packed = io.StringIO(), io.StringIO(), io.BytesIO(), bytearray(8)
    pprint.pprint(source(), stream=shown)
    parser = configparser.ConfigParser()
    parser["a"] = {"key": source()}
    parser.write(written)
    ElementTree.ElementTree(ElementTree.Element("a", key=source())).write(tree)
    struct.pack_into("8s", packed, 0, source().encode())
    sink(shown.getvalue())  # flow
    sink(written.getvalue())  # flow
    sink(tree.getvalue())  # flow
    sink(packed)  # flow
    timer = sched.scheduler()
    timer.enter(0, 1, scheduled, argument=(source(),))
    timer.run()
    try:
        raise SystemExit(source())
    except SystemExit as error:
        sink(error.code)  # flow
