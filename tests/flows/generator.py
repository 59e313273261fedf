"""Writes random programs that chain everyday idioms, several deep and across modules.

A program keeps a few variables, each holding a marked or a constant string. Each statement takes
two of them, wraps them in something, and takes one back out. Nothing here knows which: running the
program says which marks arrived. No branch depends on a constant, so whatever is reported and did
not arrive is a false flow. A source or a sink may itself be several calls away, in another module.
"""

import random
import re
from itertools import count
from textwrap import dedent, indent

from tests.flows.idioms import BOX, CARRIERS, IDIOMS
from tests.flows.places import SINKS, SOURCES

NEEDS_TEXT = re.compile(r"\+|%|format|join|encode|str\(|json|write|set\(\)|f'")
HEADER = (
    "import asyncio, collections, contextlib, copy, dataclasses, functools, io, itertools\n"
    "import json, queue, types, typing\nimport library0, library1\n"
)
MARKS = "from marks import sink, source\n"
DEEPEST_PLACE = 3


class _Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.numbers = count()
        self.libraries = [[], []]
        self.defined = {}
        self.places = [[] for _ in range(DEEPEST_PLACE)]
        self.labels = count()

    def statements(self, a, b, result, depth, once, carried=False):
        """One idiom. `once` is whether this code runs only once, so that it may use a global."""
        if depth > 0 and self.random.random() < 0.3:
            return self.carry(a, b, result, depth, once)
        usable = [i for i in IDIOMS if once or not i[1].startswith("ONCE")]
        usable = [
            i for i in usable if not (carried and NEEDS_TEXT.search(i[0].replace(BOX, "") + i[1]))
        ]
        usable = [i for i in usable if depth > 0 or "HOLE" not in i[0]]
        definitions, code = self.random.choice(usable)
        number, side = next(self.numbers), self.random.randrange(2)
        words = {
            "A": a,
            "B": b,
            "R": f"r{number}",
            "PICK": str(side),
            "KEY": repr("ab"[side]),
            "FIELD": "ab"[side],
            "ONCE ": "",
        }
        code = re.sub(r"\b(?:[ABR]\b|PICK|KEY|FIELD|ONCE )", lambda m: words[m[0]], code)
        for name, new in self.define(dedent(definitions).strip(), number, depth, carried).items():
            code = re.sub(rf"(?<![\w.]){name}\b", new, code)
        return code.replace("_N", f"_{number}") + f"\n{result} = r{number}"

    def carry(self, a, b, result, depth, once):
        pack, unpack = self.random.choice(CARRIERS)
        number, side = next(self.numbers), self.random.randrange(2)
        one, two, moved = (f"{name}{number}" for name in "cdm")
        unpack = unpack.replace("PICK", str(side)).replace("KEY", repr("ab"[side]))
        unpack = unpack.replace("FIELD", "ab"[side])
        return "\n".join(
            [
                f"{one}, {two} = {pack.format(a, b)}, {pack.format(b, b)}",
                self.statements(one, two, moved, depth - 1, once, carried=True),
                f"{result} = {unpack.format(moved)} if {moved} else ''",
            ]
        )

    def define(self, definitions, number, depth, carried):
        """Add the definitions that are new, and return the name by which to reach each."""
        names = {}
        for block in re.split(r"(?<!\n@traced)(?<!manager)(?<!dataclass)\n(?=\S)", definitions):
            found = re.search(r"^(?:(?:async )?def |class )?(\w+)", block, re.MULTILINE)
            if found is None:
                continue
            name = found[1].replace("_N", f"_{number}")
            # Code in a hole can use only what is defined for less depth, so nothing recurses.
            key = (
                name if "HOLE" not in block or "_N" in found[1] else f"{name}{depth}{'c' * carried}"
            )
            if key not in self.defined:
                text = block.replace("_N", f"_{number}").replace(f" {name}(", f" {key}(", 1)
                self.defined[key] = module = self.defined.get(next(iter(names), ""), None)
                if module is None:
                    self.defined[key] = module = self.random.randrange(2)
                self.libraries[module].append(re.sub(r"( *)HOLE", self.hole(depth, carried), text))
            names[name if "_N" not in found[1] else key] = key
        return {
            name.replace(f"_{number}", "_N"): f"library{self.defined[key]}.{key}"
            for name, key in names.items()
        }

    def hole(self, depth, carried):
        def fill(match):
            steps = range(self.random.randint(1, 2))
            inputs = (self.random.sample(["p", "q"], 2) for _ in steps)
            code = [self.statements(a, b, "p", depth - 1, False, carried) for a, b in inputs]
            return indent("\n".join(code), match[1])

        return fill

    def source(self, result, distance):
        """Code that gives the result a new mark, from that many places away."""
        if not distance:
            return f"{result} = source('{next(self.labels)}')"

        def get(name):
            other = f"k{next(self.numbers)}"
            code = f"{self.source(name, distance - 1)}\n{self.source(other, 0)}"
            return code + self.perhaps_an_idiom(name, other)

        return self.place(SOURCES, distance, get, {"R": result})

    def sink(self, a, b, distance):
        """Code that hands two values to a sink, that many places away. One may be dropped."""
        if not distance:
            return f"sink({a})"

        def put(first, second):
            kept = f"k{next(self.numbers)}"
            code = f"{kept} = {first}{self.perhaps_an_idiom(kept, second)}"
            return f"{code}\n{self.sink(kept, second, distance - 1)}"

        return self.place(SINKS, distance, put, {"A": a, "B": b})

    def perhaps_an_idiom(self, a, b):
        if self.random.random() < 0.5:
            return ""
        return "\n" + self.statements(a, b, a, self.random.randrange(2), once=False)

    def place(self, table, distance, fill, words):
        """Define one place in the module for its distance, and return the code that uses it."""
        number, module = next(self.numbers), f"places{distance - 1}"
        definitions, code = (
            dedent(text).strip().replace("_N", f"_{number}") for text in self.random.choice(table)
        )
        self.places[distance - 1].append(
            re.sub(
                r"( *)(?:GET|PUT) (.*)",
                lambda m: indent(fill(*m[2].split(", ")), m[1]),
                definitions,
            )
        )
        code = re.sub(r"\b[ABR]\b", lambda m: words[m[0]], code)
        style = self.random.randrange(3)
        if style == 0 and "ASSIGNED" not in code:
            names = ", ".join(dict.fromkeys(re.findall(r"\bM\.(\w+)", code)))
            return f"from {module} import {names}\n" + re.sub(r"\bM\.", "", code)
        name = f"m{number}" if style == 1 else module
        code = re.sub(r"\b(?:M|ASSIGNED)\.", f"{name}.", code)
        return f"import {module} as {name}\n{code}" if style == 1 else code


def generate(seed, steps=8, depth=3):
    """The program's files, by name."""
    writer = _Writer(seed)

    def distance():
        return writer.random.choice([0, 0, 0, 1, 1, 2, DEEPEST_PLACE])

    names = ["v0", "v1", "v2", "v3"]
    lines = [*(writer.source(name, distance()) for name in names[:3]), "v3 = 'constant'"]
    for step in range(steps):
        a, b = writer.random.sample(names[-4:], 2)
        names.append(f"w{step}")
        lines.append(writer.statements(a, b, names[-1], depth, once=True))
        lines.append(writer.sink(names[-1], a, distance()))
    files = {
        f"library{i}.py": HEADER + "\n".join(blocks) + "\n"
        for i, blocks in enumerate(writer.libraries)
    }
    imports = MARKS + HEADER
    for i, blocks in enumerate(writer.places):
        files[f"places{i}.py"] = imports + "\n".join(blocks) + "\n"
        imports += f"import places{i}\n"
    body = indent("\n".join(lines), "    ")
    return {"main.py": f"{imports}def case_main():\n{body}\n", **files}
