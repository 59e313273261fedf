"""Branches and tables that constants decide. A run with hostile requests confirms each mark."""

import pytest

from tests.check.attacked import lines_reached
from tests.check.marked import assert_marked

HEAD = """
import enum, os
from dataclasses import dataclass
from flask import abort, request
"""
PROGRAMS = {
    "arithmetic": """
def view():
    size = 86
    os.system("ls" if 7 * 42 - size > 200 else request.args["a"])
    os.system("ls" if 7 * 18 - size > 200 else request.args["a"])  # CFL102
    os.system(request.args["a"] if size % 2 else "ls")
    os.system(request.args["a"] if size // 87 - 1 < 0 else "ls")  # CFL102
    os.system(request.args["a"] if size + len(request.path) > 86 else "ls")  # CFL102
""",
    "a case that is sure to fit": """
def pick(mode, text):
    match mode[1]:
        case "a":
            os.system(text)
        case "b":
            os.system(text)  # CFL102
        case _:
            os.system(text)
def guarded(mode, text):
    match mode:
        case "a" if not text:
            pass
        case "x" | "y":
            os.system(text)
        case _:
            os.system(text)  # CFL102
def view():
    pick("abc", request.args["a"])
    guarded("a", request.args["a"])
""",
    "a table of functions": """
class Mode(enum.Enum):
    RUN = 1
    SHOW = 2
    AGAIN = 1
def run(text): os.system(text)
def again(text): os.system(text)  # CFL102
def other(text): os.system(text)  # CFL102
def show(text): pass
QUIET = {Mode.RUN: run, Mode.SHOW: show}
ALIASED = {Mode.RUN: again, Mode.SHOW: show}
OPEN = {Mode.RUN: other, Mode.SHOW: show}
def dispatch(mode, text):
    QUIET.get(mode)(text)
def view():
    QUIET[Mode.SHOW](request.args["a"])
    dispatch(Mode.SHOW, request.args["a"])
    ALIASED[Mode.AGAIN](request.args["a"])
    for mode in Mode:
        OPEN[mode](request.args["a"])
""",
    "the field of a dataclass": """
@dataclass
class Job:
    text: str
    shell: bool = False
    loud: bool = False
    late: bool = False
    def __post_init__(self):
        self.late = True
def by_default(job):
    if job.shell:
        os.system(job.text)
def by_position(job):
    if job.shell:
        os.system(job.text)  # CFL102
    if job.loud:
        os.system(job.text)
def by_keyword(job):
    if job.loud:
        os.system(job.text)  # CFL102
    if job.late:
        os.system(job.text)  # CFL102
def by_mapping(job):
    if job.shell:
        os.system(job.text)  # CFL102
def view():
    by_default(Job(request.args["a"]))
    by_position(Job(request.args["a"], True, loud=False))
    by_keyword(Job(request.args["a"], loud=True))
    by_mapping(Job(request.args["a"], **{"shell": True}))
""",
    "the values of a mapping that is spread": """
@dataclass
class Pair:
    one: list
    other: list
def empty():
    return []
def apart(keys):
    given = {}
    given.update({key: empty() for key in keys})
    return Pair(**given)
def together():
    shared = empty()
    return Pair(shared, shared)
def view():
    pair, twins = apart("one other".split()), together()
    pair.one.append(request.args["a"])
    twins.one.append(request.args["a"])
    os.system("".join(pair.other))
    os.system("".join(twins.other))  # CFL102
""",
    "what a function remembers": """
BY_TEXT, BY_NAME = {}, {}
def tidy(text):
    if text not in BY_TEXT:
        BY_TEXT[text] = text.strip()
    return BY_TEXT[text]
def latest(name, text):
    if text:
        BY_NAME[name] = text.strip()
    return BY_NAME.get(name)
def view_first():
    os.system(tidy(request.args["a"]))  # CFL102
    latest("job", request.args["a"])
def view_second():
    os.system(tidy("ls"))
    os.system(tidy(request.args["b"]))  # CFL102
    os.system(latest("job", ""))  # CFL102
""",
    "names that have nothing in common with the dots": """
HAS_DOTS = {"..", "."}.intersection
def view_spread():
    name = request.args["a"]
    if set(name.split("/")) & {".."}:
        abort(404)
    open(os.path.join("/srv", *name.split("/")))  # doubtful
def view_method():
    names = request.args["a"].split("/")
    if HAS_DOTS(names):
        abort(404)
    open(os.path.join("/srv", *names))  # doubtful
def view_absolute():
    name = request.args["a"]
    if not {".."}.isdisjoint(name.split("/")):
        abort(404)
    open(os.path.join("/srv", name))  # CFL104
def view_other_names():
    name = request.args["a"]
    if set(name.split("/")) & {".git"}:
        abort(404)
    open(os.path.join("/srv", *name.split("/")))  # CFL104
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    program = HEAD + PROGRAMS[name]
    assert assert_marked(tree, program) == lines_reached(program)
