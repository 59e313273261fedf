"""The condition `marker=` on a handler's parameters."""

import pytest

import cfl_analysis as cfl

PROGRAM = """from web import route, Depends
@route
def one(alone):
    print(alone)
@route
def two(plain, filled=Depends()):
    print(plain, filled)
"""


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("if marker=<only>", {"alone"}),
        ("if marker={<only>,web.Depends}", {"alone", "filled"}),
        ("if marker=*", {"filled"}),
        ("unless marker=*", {"alone", "plain"}),
    ],
)
def test_only_its_own_name_picks_the_only_parameter(tree, condition, expected):
    program = cfl.analyze(tree({"app.py": PROGRAM}))
    flows = program.flows(f"handler:web.route {condition}", "arg:print")
    assert {flow.sink.text for flow in flows} == expected
