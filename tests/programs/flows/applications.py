"""Idioms as applications combine them."""
import argparse
import asyncio
import collections
import contextlib
import dataclasses
import enum
import itertools
import json
import operator
import pathlib
import re
import shlex
import tempfile
import threading

from marks import sink, source


@dataclasses.dataclass
class Job:
    command: str = "a"
    owner: str = "b"


def fail(value):
    raise ValueError(value)


def case_counting_words():
    words = source().split()
    for word, count in collections.Counter(words).most_common(3):
        sink(word)  # flow
        sink(count)  # no flow
    for number, word in enumerate(words, 1):
        sink(number)  # no flow
    sink({word: len(word) for word in words}[words[0]])  # no flow
    sink(sum(len(word) for word in words), sum(map(len, words)), max(map(len, words)))  # no flow
    sink(sum(word.isdigit() for word in words))  # no flow


def case_grouping():
    by_owner = collections.defaultdict(list)
    for job in [Job(source())]:
        by_owner[job.owner].append(job)
    for owner, jobs in sorted(by_owner.items(), key=operator.itemgetter(0)):
        sink(owner)  # no flow
        sink(", ".join(job.command for job in jobs))  # flow
        sink(", ".join(map(operator.attrgetter("owner"), jobs)))  # no flow
    sink([job.owner for job in itertools.chain(*by_owner.values())])  # no flow
    sink([job.command for job in sum(by_owner.values(), [])])  # flow


def case_layered_settings():
    defaults = {"host": "a", "port": "b"}
    settings = dict(defaults)
    settings.update({"host": source()})
    sink(settings["port"], defaults)  # no flow
    public = {key: value for key, value in settings.items() if key != "port"}
    sink(public["host"])  # flow
    sink(Job(**{"command": settings.pop("host")}).command)  # flow
    sink(settings)  # no flow


def case_two_names_for_a_new_list():
    table = {}
    rows = table["rows"] = []
    rows.append(source())
    sink(table["rows"])  # flow
    job, other = Job(), {}
    job.command = other["rows"] = []
    job.command.append(source())
    sink(other["rows"])  # flow


def case_copying_entries_by_their_keys():
    class Options:
        def __init__(self, **given):
            for name, value in given.items():
                setattr(self, name, value)

    options = Options(token=source(), level="a")
    sink(options.token)  # flow
    sink(options.level)  # no flow
    given, copied = {"token": source(), "level": "a"}, {}
    for key in given:
        copied[key] = given[key]
    sink(copied["token"])  # flow
    sink(copied["level"])  # no flow


def case_transposing():
    names, roles = zip(*[(source(), "a"), ("b", "c")])
    sink(names)  # flow
    sink(roles)  # no flow


def case_building_a_command():
    parts = ["ls"]
    parts += ["-l", source()]
    sink(parts[0])  # over-reported
    sink(shlex.join(parts))  # flow
    sink(" ".join(parts[:1]))  # over-reported


def case_errors_that_pass_through_a_handler():
    def logged(value):
        try:
            fail(value)
        except ValueError:
            raise

    def named(value):
        try:
            fail(value)
        except ValueError as error:
            raise error

    def wrapped(value):
        try:
            fail(value)
        except ValueError as error:
            raise RuntimeError(f"failed: {error}") from None

    try:
        logged(source())
    except ValueError as error:
        sink(error)  # flow
    try:
        named(source())
    except ValueError as error:
        sink(error.args[0])  # flow
    try:
        wrapped(source())
    except RuntimeError as error:
        sink(error.args[0])  # flow
    try:
        {}[source()]
    except KeyError as error:
        sink(error)  # flow


class Registry:
    entries = []


def case_a_list_on_the_class():
    Registry().entries.append(source())
    sink(Registry().entries)  # flow


def case_command_line():
    parser = argparse.ArgumentParser()
    parser.add_argument("name")
    sink(parser.parse_args([source()]).name)  # flow
    options = argparse.Namespace(name=source(), level="a")
    sink(options.name)  # flow
    sink(options.level)  # no flow


def case_a_temporary_file():
    with tempfile.TemporaryFile("w+") as file:
        file.write(source())
        file.seek(0)
        sink(file.read())  # flow


def case_parsed_input():
    payload = json.loads(json.dumps({"items": [{"id": source()}]}))
    for item in payload.get("items", []):
        sink(item["id"])  # flow
        sink("id" in item, isinstance(item, dict), len(item))  # no flow
    if found := re.search(r"(\d+)", source()):
        (digits,) = found.groups()
        sink(int(digits))  # flow
    sink(pathlib.Path(source()).name.lower().endswith(".a"))  # no flow


class Colour(enum.Enum):
    RED = "a"


def case_an_allowed_list():
    allowed = {"a": "b"}
    sink(allowed.get(source(), "c"))  # no flow
    sink([each for each in allowed if each == source()])  # no flow
    sink(next((colour for colour in Colour if colour.value == source()), None))  # no flow


async def case_workers():
    jobs, results = asyncio.Queue(), []

    async def work():
        job = await jobs.get()
        results.append(job.command)
        sink(job.owner)  # no flow

    task = asyncio.create_task(work())
    jobs.put_nowait(Job(source()))
    await task
    sink(results)  # flow


def case_a_cache_behind_a_lock():
    class Cache:
        def __init__(self):
            self.lock, self.rows = threading.Lock(), collections.OrderedDict()

        @contextlib.contextmanager
        def opened(self):
            with self.lock:
                yield self.rows

    cache, other = Cache(), Cache()
    with cache.opened() as rows:
        rows["a"] = source()
    sink(cache.rows["a"])  # flow
    sink(other.rows)  # no flow


class Shelf:
    books = []


class Library:
    def __init__(self):
        self.books = []


def case_a_list_on_the_class_whose_name_another_class_assigns():
    Shelf().books.append(source())
    sink(Shelf().books)  # flow
    sink(Library().books)  # no flow


OPTIONS = {}


def option(name):
    return OPTIONS[name]


def case_text_added_to_a_setting_leaves_the_setting_alone():
    for name, value in [("host", "a"), ("ports", [])]:
        OPTIONS[name] = value
    link = option("host")
    link += f"/{source()}"
    sink(link)  # flow
    sink(OPTIONS)  # no flow


class Address:
    template = "%(scheme)s://%(host)s"

    def shown(self, host, password):
        return self.template % dict(scheme="http", host=host, password=password)


def case_a_template_in_an_attribute_shows_only_the_entries_it_names():
    sink(Address().shown(source(), "b"))  # flow
    sink(Address().shown("a", source()))  # no flow
    entries = {"a": source()}
    for template in ("%(a)s", "%s"):
        text = template % entries
    sink(text)  # flow
    sink("".join(["%(a", ")s"]) % entries)  # flow


def case_entries_copied_by_key_keep_their_keys():
    given = {"user": "a", "password": source()}
    first, second = {}, {}
    for name in given.keys():
        first[name] = given.get(name)
        second[name] = given[name]
    sink(first["password"])  # flow
    sink(second["password"])  # flow
    sink(first["user"])  # no flow
    sink(second["user"])  # no flow
