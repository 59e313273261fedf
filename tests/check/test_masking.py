"""Secrets that are hidden on the way. The program is run, to see which lines log the secret."""

import logging

import pytest

import cfl_analysis as cfl
from tests.check.marked import reported_and_marked

PROGRAM = """
import logging, re
def without(entries):
    return {key: value for key, value in entries.items() if key != "password"}
def without_any_case(entries):
    return {key: value for key, value in entries.items() if key.lower() != "password"}
def starred(entries):
    return {key: "***" if "pass" in key.lower() else value for key, value in entries.items()}
def copied(entries):
    return {key: value for key, value in entries.items() if value}
def show(value, is_secret):
    logging.error("[hidden]" if is_secret else value)
def main(password):
    entries = {"user": "a", "password": password}
    logging.error(without(entries))
    logging.error(without_any_case(entries))
    logging.error({key: value for key, value in entries.items() if key != "user"})  # CFL201
    logging.error(starred(entries))
    logging.error(copied(entries))  # CFL201
    show(password, len(entries) > 1)
    logging.error(re.sub(":.*@", ":***@", f"user:{password}@host"))
    logging.error("%s %s", "***", password)  # CFL201
    for number, each in enumerate([password], 1):
        if number > 0:
            logging.error(each)  # CFL201
    user, word = f"a:{password}".split(":", 1)
    logging.error(user)
    logging.error(word)  # CFL201
    number = [1]
    settings = {"id": number, "other": {}}
    store(settings, password)
    logging.error(number)
def store(settings, value):
    settings[max(settings)]["word"] = value
def overwrite(password):
    entries = {"user": "a", "password": password}
    logging.error(entries)  # CFL201
    if "password" in entries:
        entries["password"] = "REDACTED"
    logging.error(entries)
HIDDEN = "<redacted>"
def by_name(password, is_secret=len("a") > 0):
    logging.error(HIDDEN if is_secret else password)
def word_by_word(password):
    shown = []
    for word in ["login", password]:
        if shown and shown[-1] == "login":
            shown.append("***")
        else:
            shown.append(word)
    logging.error(shown)
"""


def test_a_masked_secret_is_only_doubtful(tree, caplog):
    scope = {}
    exec(compile(PROGRAM, "app.py", "exec"), scope)
    with caplog.at_level(logging.ERROR):
        for name in ("main", "overwrite", "by_name", "word_by_word"):
            scope[name]("hunter2")
    logged = [
        int(line.split("app.py:")[1].split()[0])
        for line in caplog.text.splitlines()
        if "hunter2" in line
    ]
    with pytest.warns(cfl.CflWarning, match="8 doubtful"):
        reported, marked = reported_and_marked(tree, PROGRAM)
    assert [number for number, *_ in marked] == logged
    assert reported == marked
