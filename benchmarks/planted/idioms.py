"""Everyday ways to hand two values on to the next function.

Each defines `$step(value, other)`, which calls `$next` with both, in that order and unmixed.
`$load` is the statement that imports `$next`.
"""

IDIOMS = {
    "function": """
def $step(value, other):
    $load
    return $next(value.strip(), other)
""",
    "keywords": """
def $step(value, other):
    return ${step}_with(other=other, value=value)

def ${step}_with(retries=3, **options):
    $load
    return $next(options["value"], options.get("other"))
""",
    "shared helper": """
def ${step}_tidy(text):
    return f"{text}".lower()

def $step(value, other):
    $load
    return $next(${step}_tidy(value), ${step}_tidy(other))
""",
    "fields": """
class ${Step}Job:
    def __init__(self, value, other):
        self.value = value
        self.other = other

    def run(self):
        $load
        return $next(self.value, self.other)

def $step(value, other):
    return ${Step}Job(value, other).run()
""",
    "property": """
class ${Step}Draft:
    def fill(self, value, other):
        self._value, self._other = value, other
        return self

    @property
    def title(self):
        return self._value

def $step(value, other):
    $load
    draft = ${Step}Draft().fill(value, other)
    return $next(draft.title, draft._other)
""",
    "dataclass": """
import dataclasses as planted_dataclasses

@planted_dataclasses.dataclass
class ${Step}Order:
    item: str
    note: str

def $step(value, other):
    $load
    order = ${Step}Order(item=value, note=other)
    return $next(order.item, order.note)
""",
    "override": """
class ${Step}Base:
    def handle(self, value, other):
        return self.perform(value, other)

    def perform(self, value, other):
        raise NotImplementedError

class ${Step}Service(${Step}Base):
    def perform(self, value, other):
        $load
        return $next(value, other)

def $step(value, other):
    return ${Step}Service().handle(value, other)
""",
    "class method": """
class ${Step}Task:
    @classmethod
    def start(cls, *arguments):
        return cls.finish(*arguments)

    @staticmethod
    def finish(value, other):
        $load
        return $next(value, other)

def $step(value, other):
    return ${Step}Task.start(value, other)
""",
    "dict": """
def $step(value, other):
    context = {"note": other}
    context["query"] = value
    return ${step}_read(context)

def ${step}_read(context):
    $load
    return $next(context["query"], context["note"])
""",
    "list": """
def $step(value, other):
    $load
    parts = []
    for word in value.split(","):
        parts.append(word)
    return $next(",".join([part.strip() for part in parts]), other)
""",
    "tuple": """
def ${step}_pair(first, second):
    return second, first

def $step(value, other):
    $load
    note, query = ${step}_pair(value, other)
    return $next(query, note)
""",
    "closure": """
def ${step}_prepare(value):
    def finish(other):
        $load
        return $next(value, other)
    return finish

def $step(value, other):
    return ${step}_prepare(value)(other)
""",
    "decorator": """
import functools as planted_functools

def ${step}_traced(function):
    @planted_functools.wraps(function)
    def wrapper(*args, **kwargs):
        return function(*args, **kwargs)
    return wrapper

@${step}_traced
def $step(value, other):
    $load
    return $next(value, other)
""",
    "callback": """
def ${step}_retry(action):
    try:
        return action()
    except OSError:
        return action()

def $step(value, other):
    $load
    return ${step}_retry(lambda: $next(value, other))
""",
    "table": """
def ${step}_save(value, other):
    $load
    return $next(value, other)

${step}_actions = {"save": ${step}_save, "skip": lambda value, other: None}

def $step(value, other, action="save"):
    return ${step}_actions[action](value, other)
""",
    "partial": """
def $step(value, other):
    import functools
    $load
    return functools.partial($next, value)(other)
""",
    "generator": """
def ${step}_lines(text):
    yield from text.splitlines()

def $step(value, other):
    $load
    for line in ${step}_lines(value):
        $next(line, other)
""",
    "context manager": """
class ${Step}Scope:
    def __init__(self, value):
        self.value = value

    def __enter__(self):
        return self.value

    def __exit__(self, *error):
        return False

def $step(value, other):
    $load
    with ${Step}Scope(value) as held:
        return $next(held, other)
""",
}
