"""Ways to test a file's name, each beside a twin that lets `../x` through.

The twins are run, and so are the sound ones, which must refuse it.
"""

import textwrap
from types import SimpleNamespace

import pytest

from tests.check.marked import assert_marked

HEAD = """\
import dataclasses, os, re
from pathlib import Path
from flask import request

BASE = Path("/srv/files")
ITEMS = [{"name": "a"}, {"name": "b"}]
NAMES = [str(number) for number in range(9)]
"""
RESULT = """
@dataclasses.dataclass
class Result:
    ok: bool
    why: str = ""
"""
# What comes before the view, the view's tests, and the two texts that make it sound and flawed.
WAYS = {
    "find": ("", "if name.find(X) != -1: return", '"/"', '"~"'),
    "find, by its sign": ("", "if X: return", '0 <= name.find("/")', 'name.find("/") < -1'),
    "count": ("", "if name.count('/') > X: return", "0", "1"),
    "count, by its truth": ("", "if name.count(X): return", '"/"', '"~"'),
    "the number of parts": ("", "if len(Path(name).parts) > X: return", "1", "2"),
    "the number of pieces": ("", "if len(name.split('/')) != X: return", "1", "2"),
    "the length": ("", "if len(name) != X: return", "2", "4"),
    "its folder": ("", "if X os.path.dirname(name): return", "", "not"),
    "its folder, by split": ("", "if os.path.split(name)[X] != '': return", "0", "1][:0"),
    "replacing each": ("", "for bad in (X, '~'): name = name.replace(bad, '')", '"/"', '"*"'),
    "translate": ("", "name = name.translate(str.maketrans(X, '_'))", '"/"', '"*"'),
    "the last piece": ("", "name = re.split(X, name)[-1]", r"r'[/\\]'", "'[,;]'"),
    "the same once cleaned": ("", "if re.sub(X, '', name) != name: return", r"r'\W'", "'~'"),
    "findall": ("", "if re.findall(X, name): return", r"r'[^\w]'", "'~'"),
    "filtered pieces": (
        "",
        "name = '/'.join(p for p in name.split('/') if p not in ('', X))",
        '".."',
        '"."',
    ),
    "hexadecimal": ("", "X(name)", "bytes.fromhex", "str.encode"),
    "a position in a list": ("", "X.index(name)", "NAMES", "request.args['name']"),
    "an attribute": ("", "if X hasattr(Path, name): return", "not", ""),
    "a search": (
        "",
        "if next((i for i in ITEMS if i['name'] X name), None) is None: return",
        "==",
        "!=",
    ),
    "a filter": ("", "if X [i for i in ITEMS if i['name'] == name]: return", "not", ""),
    "a mapped test": ("", "if not all(map(str.X, [name])): return", "isalnum", "isascii"),
    "a mapped function": (
        "def is_fine(text): return X not in text",
        "if not all(map(is_fine, [name])): return",
        '"/"',
        '"~"',
    ),
    "a verdict in a record": (
        f"{RESULT}def judge(text):\n"
        "    if X in text: return Result(False)\n    return Result(ok=True)",
        "if not judge(name).ok: return",
        '"/"',
        '"~"',
    ),
    "a verdict in a mapping": (
        "def judge(text):\n    if X in text: return {'ok': False}\n    return {'ok': True}",
        "if not judge(name)['ok']: return",
        '"/"',
        '"~"',
    ),
    "a helper that is given a normal path": (
        "def guard(path):\n    if BASE not in path.parents: raise ValueError",
        "name = (BASE / name)X; guard(name); name = name.resolve()",
        ".resolve()",
        "",
    ),
    "a start that is cut off": (
        "",
        "name = X(os.path.join(BASE, name))\nif name[: len(str(BASE))] != str(BASE): return",
        "os.path.abspath",
        "str",
    ),
    "a helper that tests an entry": (
        "def guard(data):\n    if '/' in data[X]: raise ValueError",
        "data = request.args; guard(data); name = data['name']",
        '"name"',
        '"other"',
    ),
    "a loop over entries": (
        "",
        "data = request.args\nfor key in ('other', X):\n    if '/' in data[key]: return\n"
        "name = data['name']",
        '"name"',
        '"third"',
    ),
    "a test before the value is stored": (
        "def guard(data):\n    if '/' in data['file']: raise ValueError\n"
        "def take(data): return data['file']",
        "data = {'file': 'a'}; X; name = take(data)",
        "data['file'] = name; guard(data)",
        "guard(data); data['file'] = name",
    ),
    "a method that tests its object": (
        "class Job:\n    def __init__(self, name): self.name, self.other = name, 'a'\n"
        "    def is_valid(self): return '/' not in self.X\n    def file(self): return self.name",
        "job = Job(name)\nif not job.is_valid(): return\nname = job.file()",
        "name",
        "other",
    ),
    "after a dataclass is made": (
        "@dataclasses.dataclass\nclass Job:\n    name: str\n    other: str = 'a'\n"
        "    def __post_init__(self):\n        if '/' in self.X: raise ValueError",
        "name = Job(name).name",
        "name",
        "other",
    ),
}


def program_of(before, tests, text, mark):
    body = textwrap.indent(f'name = request.args["name"]\n{tests}', "    ")
    view = f"def view():\n{body}\n    open(BASE / name)  # {mark}\n"
    return f"{HEAD}{before}\n{view}".replace("X", text)


def escapes(program):
    opened = []
    args = {"name": "../x", "other": "a", "third": "a"}
    names = {"request": SimpleNamespace(args=args), "open": opened.append, "__name__": __name__}
    exec(program.replace("from flask import request", ""), names)
    try:
        names["view"]()
    except ValueError:
        return False
    return any(not path.resolve().is_relative_to(names["BASE"]) for path in opened)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("is_sound", [True, False])
def test_only_the_flawed_one_is_reported(tree, way, is_sound):
    before, tests, sound, flawed = WAYS[way]
    program = program_of(before, tests, *((sound, "doubtful") if is_sound else (flawed, "CFL104")))
    assert escapes(program) != is_sound
    assert_marked(tree, program)
