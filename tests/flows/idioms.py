"""The everyday ways in which a generated program moves its values."""

# Each idiom is (definitions, statements). A and B are the inputs and R the result. `_N` makes a
# name unique to one use; without it, all uses share the definition. HOLE is replaced by more
# idioms, which turn the variable `p` (and perhaps `q`) into `p`.
IDIOMS = [
    ("", "R = A"),
    ("", "R = A\nR = B"),
    ("", "R, t_N = B, A"),
    ("", "R = A + B"),
    ("", "R = f'<{A}>'"),
    ("", "R = '%s-%s' % (A, 1)"),
    ("", "R = '{}{x}'.format(A, x=B)"),
    ("", "R = ''.join([A, ' ']).strip()"),
    ("", "R = A.encode().decode()"),
    ("", "R = str(len(A)) + B"),
    ("", "R = str(A == B)"),
    ("", "R = ''\nR += A"),
    ("", "R = (t_N := A) + t_N"),
    ("", "R = [A, B][PICK]"),
    ("", "t_N = (A, (B, 1))\n_, (R, _) = t_N"),
    ("", "_, *t_N = [A, B]\nR = t_N[0]"),
    ("", "R = (A, B, 'c')[1:][0]"),
    ("", "t_N = {'a': A, 'b': B}\nR = t_N[KEY]"),
    ("", "t_N = {'a': A}\nt_N['b'] = B\nR = t_N.get(KEY)"),
    ("", "t_N = {'a': A}\nt_N['a'] = B\nR = t_N['a']"),
    ("", "t_N = dict(a=A)\nt_N.update({'b': B})\nR = t_N.pop(KEY)"),
    ("", "R = {**{'a': A}, 'b': B}[KEY]"),
    ("", "t_N = {}\nt_N.setdefault('a', []).append(A)\nt_N['b'] = [B]\nR = t_N[KEY][0]"),
    ("", "t_N = []\nu_N = t_N\nu_N.append(A)\nR = t_N[0]"),
    ("", "t_N = [A]\nt_N.clear()\nt_N.append(B)\nR = t_N.pop()"),
    ("", "t_N = set()\nt_N.add(A)\nR = next(iter(t_N))"),
    ("", "t_N = collections.deque()\nt_N.append(A)\nR = t_N.popleft()"),
    (
        "",
        "t_N = collections.defaultdict(list)\n"
        "t_N['a'].append(A)\nt_N['b'].append(B)\nR = t_N[KEY][0]",
    ),
    ("", "t_N = queue.Queue()\nt_N.put(A)\nR = t_N.get()"),
    ("", "t_N = io.StringIO()\nt_N.write(A)\nR = t_N.getvalue()"),
    ("", "R = json.loads(json.dumps([A]))[0]"),
    ("", "R = copy.deepcopy({'a': A, 'b': B})[KEY]"),
    ("", "R = [x for x, y in zip([A], [B])][0]"),
    ("", "R = ''.join(v for k, v in {A: B}.items())"),
    ("", "R = ''\nfor i_N, x_N in enumerate([A]):\n    R = R + x_N"),
    ("", "R = t_N = ''\nfor _ in range(2):\n    R = t_N\n    t_N = A"),
    ("", "R = ''\nfor n_N in range(2):\n    R += A if n_N else B"),
    ("", "R = list(itertools.chain([], [A]))[0]"),
    ("", "R = (lambda x, y: x)(A, B)"),
    ("", "R = (lambda: A)()"),
    ("", "try:\n    R = A\nfinally:\n    R = B"),
    ("", "match {'a': A, 'b': [B]}:\n    case {'b': [R]}:\n        pass"),
    ("def first(p, q):\n    HOLE\n    return p", "R = first(A, B)"),
    ("def named(*, p, q='c'):\n    HOLE\n    return p", "R = named(q=A, p=B)"),
    ("def both(p, q):\n    HOLE\n    return q, p", "R = both(A, B)[PICK]"),
    (
        "def spread(*args, **kwargs):\n    return args[1] + kwargs['a']",
        "R = spread(A, B, a='', b=A)",
    ),
    ("def pair(a, b):\n    return a", "R = pair(*(A, B))\nR += pair(**{'b': B, 'a': ''})"),
    ("def pair(a, b):\n    return a", "R = functools.partial(pair, b=A)(B)"),
    ("def pair(a, b):\n    return a", "R = list(map(pair, [A], [B]))[0]"),
    ("def deep(p, q, n):\n    return deep(p, q, n - 1) if n else p", "R = deep(A, B, 2)"),
    ("def push(out, p, q):\n    HOLE\n    out.append(p)", "t_N = []\npush(t_N, A, B)\nR = t_N[0]"),
    (
        "def apply(f, p, q):\n    return f(p, q)\ndef f_N(p, q):\n    HOLE\n    return p",
        "R = apply(f_N, A, B)",
    ),
    (
        "def close(p, q):\n    def inner():\n        return p\n    HOLE\n    return inner",
        "t_N = close(A, B)\nu_N = close(B, A)\nR = t_N()",
    ),
    (
        "",
        "R = A\ndef set_N(x):\n    t_N['a'] = x\nt_N = {'a': ''}\nset_N(B)\nR = t_N['a']",
    ),
    (
        """
        def cell(p):
            def put(x):
                nonlocal p
                p += x
            return put, lambda: p
        """,
        "t_N, u_N = cell(A)\nt_N(B)\nR = u_N()",
    ),
    (
        """
        def traced(f):
            @functools.wraps(f)
            def wrapper(*args, **kwargs):
                return f(*args, **kwargs)
            return wrapper
        @traced
        def f_N(p, q):
            HOLE
            return p
        """,
        "R = f_N(A, q=B)",
    ),
    (
        "g_N = ''\ndef put_N(p):\n    global g_N\n    g_N = p\ndef get_N():\n    return g_N",
        "ONCE put_N(A)\nR = get_N()",
    ),
    ("def produce(p, q):\n    HOLE\n    yield p", "R = next(produce(A, B))"),
    ("def relay(p, q):\n    yield from [q]", "for R in relay(A, B):\n    pass"),
    ("def echo(p):\n    x = yield\n    yield x", "t_N = echo(A)\nnext(t_N)\nR = t_N.send(B)"),
    (
        "async def soon(p, q):\n    return q\nasync def wait(p, q):\n    return await soon(q, p)",
        "R = asyncio.run(wait(A, B))",
    ),
    (
        "@contextlib.contextmanager\ndef hold(p, q):\n    HOLE\n    yield p",
        "with hold(A, B) as R:\n    pass",
    ),
    (
        "def fail(p, q):\n    HOLE\n    raise KeyError(p)",
        "try:\n    fail(A, B)\nexcept KeyError as e_N:\n    R = e_N.args[0]",
    ),
    (
        """
        class Failure(Exception):
            def __init__(self, a, b):
                self.a, self.b = a, b
        """,
        "try:\n    raise Failure(A, B)\nexcept Failure as e_N:\n    R = e_N.FIELD",
    ),
    ("@dataclasses.dataclass\nclass Data:\n    a: str\n    b: str", "R = Data(A, b=B).FIELD"),
    ("class Row(typing.NamedTuple):\n    a: str\n    b: str", "R = Row(A, B)[PICK]"),
    (
        """
        class Worker:
            def __init__(self, p):
                self.p = p
            def run(self, q):
                return self.step(self.p, q)
            def step(self, p, q):
                return p
        class Worker_N(Worker):
            def step(self, p, q):
                HOLE
                return p
        """,
        "R = Worker_N(A).run(B) + Worker('').run(A)",
    ),
]
BOX = """
    class Box:
        def __init__(self, a, b=''):
            self.a = a
            self.b = b
        def get(self):
            return self.a
        def set(self, a):
            self.a = a
            return self
        @property
        def other(self):
            return self.b
        @classmethod
        def swapped(cls, a, b):
            return cls(b, a)
        def __add__(self, box):
            return Box(self.a, box.a)
        def __enter__(self):
            return self.b
        def __exit__(self, *details):
            pass
    def fill(box, value):
        box.b = value
    def same(value):
        return value
"""
IDIOMS += [
    (BOX, statements)
    for statements in (
        "R = Box(A, B).FIELD",
        "R = Box(A, B).other",
        "t_N, u_N = Box(A), Box(B)\nR = u_N.get()",
        "t_N = Box(A)\nt_N.set(B)\nR = t_N.get()",
        "t_N = Box(A)\nR = t_N.a\nt_N.a = B",
        "t_N = Box(A, A)\nfill(t_N, B)\nR = t_N.FIELD",
        "t_N = Box(Box(A), Box(''))\nt_N.b.a = B\nR = t_N.FIELD.get()",
        "t_N = Box(A)\nu_N = [t_N]\nu_N[0].b = B\nR = t_N.FIELD",
        "t_N = Box(A)\nsame(t_N).b = B\nR = t_N.FIELD",
        "t_N = Box('')\nsetattr(t_N, 'b', A)\nR = getattr(t_N, KEY)",
        "R = Box.swapped(A, B).FIELD",
        "R = (Box(A) + Box(B)).FIELD",
        "t_N = Box(A, B).get\nR = t_N()",
        "with Box(A, B) as R:\n    pass",
        "match Box(A, B):\n    case Box(b=R):\n        pass",
    )
]
# Each carrier puts two strings in an object, which another idiom then moves, and takes one out.
CARRIERS = [
    ("[{0}, {1}]", "{0}[PICK]"),
    ("({0}, [{1}])", "{0}[1][0]"),
    ("{{'a': {0}, 'b': {1}}}", "{0}[KEY]"),
    ("types.SimpleNamespace(a={0}, b={1})", "{0}.FIELD"),
    ("(lambda x, y: lambda: x)({0}, {1})", "{0}()"),
]
