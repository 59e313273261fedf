"""A secret in an exception's message reaches the log with its traceback."""

import logging

from tests.check.marked import assert_marked

PROGRAM = """
import logging, traceback
log = logging.getLogger("app")
def refuse(text):
    raise ValueError(f"bad {text}")
def with_the_traceback(password):
    try:
        refuse(password)
    except ValueError:
        log.exception("first")  # CFL201
        log.error("second", exc_info=True)  # CFL201
        log.error("third")
        log.exception("fourth", exc_info=False)
    log.exception("fifth")
    log.error(traceback.format_exc())
def by_clause(password):
    try:
        refuse(password)
    except KeyError:
        log.exception("another class")
    except:
        try:
            int("1")
        except KeyError:
            pass
        log.error(traceback.format_exc())  # CFL201
"""


def test_the_marks_are_what_a_run_logs(caplog):
    names = {}
    exec(compile(PROGRAM, "app.py", "exec"), names)
    with caplog.at_level(logging.ERROR):
        names["with_the_traceback"]("hunter2")
        names["by_clause"]("hunter2")
    shown = [each.lineno for each in caplog.records if "hunter2" in caplog.handler.format(each)]
    lines = enumerate(PROGRAM.splitlines(), 1)
    assert shown == [number for number, line in lines if line.endswith("# CFL201")]


def test_marked_lines(tree):
    assert_marked(tree, PROGRAM)
