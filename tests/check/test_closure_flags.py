"""A constant that a closure has captured shuts a branch, unless something assigns it again."""

from tests.check.marked import assert_marked

PROGRAM = """
import logging
def timed(show=False):
    def decorate(f):
        def wrapper(*args):
            if show:
                logging.debug(args)
            return f(*args)
        return wrapper
    return decorate
def traced(show=False):
    def decorate(f):
        def wrapper(*args):
            if show:
                logging.debug(args)  # CFL201
            return f(*args)
        return wrapper
    return decorate
def warming(show=False):
    def decorate(f):
        def wrapper(*args):
            nonlocal show
            if show:
                logging.debug(args)  # CFL201
            show = True
            return f(*args)
        return wrapper
    return decorate
@timed()
def first(word): pass
@traced()
def second(word): pass
@traced(show=True)
def third(word): pass
@warming()
def fourth(word): pass
def main(password):
    first(password)
    second(password)
    third(password)
    fourth(password)
"""


def test_a_decorators_option(tree):
    assert_marked(tree, PROGRAM)
