"""Closures, globals, higher-order helpers and recursion."""
from marks import sink, source

EARLY = source()
sink(EARLY)  # flow
EARLY = "a"
sink(EARLY)  # no flow
LATE = "a"
sink(LATE)  # no flow
LATE = source()
CURRENT = "a"
LOG = []


def publish(value):
    global CURRENT
    CURRENT = value


def log(value):
    LOG.append(value)


sink(CURRENT, LOG)  # no flow
publish(source())
log(source())
sink(CURRENT)  # flow
sink(LOG)  # flow


def case_globals():
    sink(EARLY)  # no flow
    sink(LATE)  # flow
    sink(CURRENT)  # flow
    sink(LOG[0])  # flow


def case_global_overwritten():
    global SCRATCH
    SCRATCH = source()
    SCRATCH = "a"
    sink(SCRATCH)  # no flow


def case_shadowing():
    LATE = "a"
    sink(LATE)  # no flow


def keeper(value):
    def get():
        return value

    return get


def cell():
    held = "a"

    def put(value):
        nonlocal held
        held = value

    def get():
        return held

    return put, get


def case_closures():
    dirty, clean = keeper(source()), keeper("a")
    sink(dirty())  # flow
    sink(clean())  # no flow
    put, get = cell()
    _, other = cell()
    sink(get())  # no flow
    put(source())
    sink(get())  # flow
    sink(other())  # no flow


def case_late_binding():
    x = "a"
    y = source()

    def read_x():
        return x

    def read_y():
        return y

    sink(read_x())  # no flow
    x, y = source(), "a"
    sink(read_x())  # flow
    sink(read_y())  # no flow


def case_nonlocal():
    x = y = "a"
    items = []

    def outer():
        def inner():
            nonlocal x
            x = source()
            items.append(x)

        inner()

    def clean():
        nonlocal x
        x = "a"

    sink(x)  # no flow
    outer()
    sink(x)  # flow
    sink(items)  # flow
    sink(y)  # no flow
    clean()
    sink(x)  # no flow


def apply(function, value):
    return function(value)


def apply_twice(function, value):
    return apply(function, apply(function, value))


def compose(f, g):
    return lambda value: f(g(value))


def keep(value):
    return value


def drop(value):
    return "a"


def consume(value):
    sink(value)  # flow


def spared(value):
    sink(value)  # no flow


def case_higher_order():
    sink(apply(keep, source()))  # flow
    sink(apply(drop, source()))  # no flow
    sink(apply(keep, "a"))  # no flow
    sink(apply_twice(keep, source()))  # flow
    sink(apply_twice(drop, source()))  # no flow
    sink(compose(keep, keep)(source()))  # flow
    sink(compose(drop, keep)(source()))  # no flow
    apply(consume, source())
    apply(spared, "a")
    table = {"keep": keep, "drop": drop}
    sink(table["keep"](source()))  # flow
    sink(table["drop"](source()))  # no flow


def lookup(table, key):
    return table[key]


def case_key_through_a_call():
    table = {"a": source(), "b": "c"}
    sink(lookup(table, "a"))  # flow
    sink(lookup(table, "b"))  # no flow


def swap(a, b, n):
    return a if not n else swap(b, a, n - 1)


def even(value, n):
    return value if not n else odd(value, n - 1)


def odd(value, n):
    return even(value, n - 1)


def collect(out, value, n):
    if n:
        collect(out, value, n - 1)
    else:
        out.append(value)


def case_recursion():
    sink(swap("a", source(), 1))  # flow
    sink(even(source(), 2))  # flow
    sink(even("a", 2))  # no flow
    found, other = [], []
    collect(found, source(), 2)
    collect(other, "a", 2)
    sink(found)  # flow
    sink(other)  # no flow
    chain = source()
    for _ in range(20):
        chain = {"next": chain}
    for _ in range(20):
        chain = chain["next"]
    sink(chain)  # flow


def logged(method):
    def wrapper(*args, **kwargs):
        return method(*args, **kwargs)

    return wrapper


class Account:
    owner = "a"

    @logged
    def rename(self, owner):
        self.owner = owner

    @logged
    def describe(self):
        return self.owner


def case_decorated_methods():
    one, two = Account(), Account()
    one.rename(source())
    two.rename("a")
    sink(one.describe())  # flow
    sink(two.describe())  # no flow
