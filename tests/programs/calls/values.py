"""Functions as values."""
import functools
import importlib


def a(): pass
def b(): pass
def c(): pass
def d(): pass
def never(): pass


def call(function=d):
    function()


def chooser():
    return b


def registry():
    table = {"a": a, "never": never}
    table["c"] = c
    table["a"]()
    table.get("c")()
    for function in [b]:
        function()


def closure(function):
    def inner():
        function()
    return inner


def shared(function):
    @functools.wraps(function)
    def wrapper(*args, **kwargs):
        return function(*args, **kwargs)
    return wrapper


def with_arguments(times):
    def decorate(function):
        return function
    return decorate


class Traced:
    def __init__(self, function):
        self.function = function

    def __call__(self):
        return self.function()


@shared
def one():
    return a


@with_arguments(2)
@shared
def two():
    return b


@Traced
def three():
    return c


@Traced
def four():
    return d


def use_one(): one()()
def use_two(): two()()
def use_three(): three()()
def use_four(): four()()
def use_partial(): functools.partial(call, function=c)()
def use_import(): importlib.import_module("values").b()
def rank(item): return 0
def use_callbacks(): return sorted([1], key=rank), list(map(call, [a])), min([1], key=lambda x: c() or 0)


call(a)
call()
chooser()()
registry()
closure(c)()
use_one(), use_two(), use_three(), use_four(), use_partial(), use_import(), use_callbacks()
