"""Values that seem to be made of themselves, on which resolving must still come to an end."""

import json

import pytest

REBINDING = "".join(f"def f{n}():\n    global h\n    h = partial(h)\n" for n in range(14))
KNOTS = {
    "a class as its own __init__": "class A:\n    __init__ = None\nA.__init__ = A\nA()",
    "a class as its own __new__": "class A:\n    __new__ = None\nA.__new__ = A\nA()",
    "a partial as __init__": "class A:\n    __init__ = None\nA.__init__ = partial(A)\nA()",
    "a class as its metaclass's __call__": (
        "class M(type):\n    __call__ = None\nclass A(metaclass=M): pass\nM.__call__ = A\nA()"
    ),
    "partials that may each hold the others": f"def h(): pass\n{REBINDING}h()",
}
AFTER = "\nimport os\nos.system(input())\n"


@pytest.mark.parametrize("name", KNOTS)
def test_the_rest_is_analysed(tree, run_cfl, name):
    tree({"app.py": f"from functools import partial\n{KNOTS[name]}{AFTER}"})
    query = "--from", "call:input", "--to", "arg:os.system"
    ended = run_cfl("flows", *query, "--format", "json", "--no-cache", timeout=120)
    assert len(json.loads(ended.stdout)["flows"]) == 1
