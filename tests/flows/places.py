"""Where a generated program keeps its sources and its sinks.

Each place is (definitions, statements), and is used once. `M.` is the module of the definitions,
reached by any form of import, and `ASSIGNED.` is that module itself. `_N` makes a name unique.
"""

# An idiom may start an event loop of its own, so the places run their coroutines without one.
_DRIVE = """
    def drive_N(coroutine):
        try:
            coroutine.send(None)
        except StopIteration:
            pass
"""

# `GET p` is replaced by code that gives `p` a new mark. R is the result.
SOURCES = [
    ("def read_N():\n    GET p\n    return p", "R = M.read_N()"),
    ("def read_N():\n    GET p\n    return p.strip()", "R = M.read_N()"),
    ("def read_N():\n    GET p\n    GET q\n    return q, p", "_, R = M.read_N()"),
    ("def read_N():\n    GET p\n    GET q\n    return {'a': p, 'b': q}", "R = M.read_N()['a']"),
    ("def read_N():\n    GET p\n    yield p", "for R in M.read_N():\n    pass"),
    (
        "def read_N():\n    GET p\n    yield p\ndef relay_N():\n    yield from read_N()",
        "R = list(M.relay_N())[0]",
    ),
    (
        "def read_N():\n    GET p\n    raise ValueError(p)",
        "try:\n    M.read_N()\nexcept ValueError as e_N:\n    R = str(e_N)",
    ),
    ("def read_N(out):\n    GET p\n    out.append(p)", "t_N = []\nM.read_N(t_N)\nR = t_N[0]"),
    (
        "def read_N(out):\n    GET p\n    GET q\n    out['a'], out['b'] = p, q",
        "t_N = {}\nM.read_N(out=t_N)\nR = t_N['b']",
    ),
    (
        "def read_N(done):\n    GET p\n    done(p)",
        "t_N = []\nM.read_N(t_N.append)\nR = t_N[0]",
    ),
    ("def read_N(done):\n    GET p\n    return done(p)", "R = M.read_N(lambda x: x + '!')"),
    (
        "g_N = ''\ndef read_N():\n    global g_N\n    GET p\n    g_N = p",
        "M.read_N()\nR = ASSIGNED.g_N",
    ),
    ("g_N = {}\ndef read_N():\n    GET p\n    g_N['a'] = p", "M.read_N()\nR = M.g_N['a']"),
    ("GET g_N", "R = M.g_N"),
    ("GET p_N\nGET q_N\ng_N = {'a': p_N, 'b': q_N}", "R = M.g_N['a']"),
    ("GET g_N\ndef read_N(p=g_N):\n    return p", "R = M.read_N()"),
    ("GET g_N\nclass Reader_N:\n    a = g_N", "R = M.Reader_N().a"),
    (
        "class Reader_N:\n    def read(self):\n        GET p\n        return p",
        "R = M.Reader_N().read()",
    ),
    (
        "class Reader_N:\n    @staticmethod\n    def read():\n        GET p\n        return p",
        "R = M.Reader_N.read()",
    ),
    (
        "class Reader_N:\n    @property\n    def a(self):\n        GET p\n        return p",
        "R = M.Reader_N().a",
    ),
    (
        "class Reader_N:\n    def __call__(self):\n        GET p\n        return p",
        "R = M.Reader_N()()",
    ),
    (
        "class Reader_N:\n    def __getitem__(self, key):\n        GET p\n        return p",
        "R = M.Reader_N()['a']",
    ),
    (
        "class Reader_N:\n    def __iter__(self):\n        GET p\n        yield p",
        "R, = M.Reader_N()",
    ),
    (
        "class Reader_N:\n    def __str__(self):\n        GET p\n        return p",
        "R = f'{M.Reader_N()}'",
    ),
    (
        """
        class Base_N:
            def __init__(self):
                GET p
                self.a = p
        class Reader_N(Base_N):
            def __init__(self):
                super().__init__()
                GET q
                self.b = q
        """,
        "R = M.Reader_N().a",
    ),
    (
        """
        class Reader_N:
            def load(self):
                GET p
                self.a = p
                return self
            def get(self):
                return self.a
        """,
        "t_N = M.Reader_N()\nt_N.load()\nR = t_N.get()",
    ),
    (
        """
        class Reader_N:
            a = ''
            @classmethod
            def load(cls):
                GET p
                cls.a = p
        """,
        "M.Reader_N.load()\nR = M.Reader_N.a",
    ),
    (
        """
        class Reader_N:
            def __init__(self):
                self.rows = []
            def load(self):
                GET p
                self.rows.append({'a': p})
        shared_N = Reader_N()
        """,
        "M.shared_N.load()\nR = M.shared_N.rows[0]['a']",
    ),
    (
        """
        class Reader_N:
            def __enter__(self):
                GET p
                self.a = p
                return self
            def __exit__(self, *details):
                pass
        """,
        "with M.Reader_N() as t_N:\n    R = t_N.a",
    ),
    (
        "@contextlib.contextmanager\ndef read_N():\n    GET p\n    yield p",
        "with M.read_N() as R:\n    pass",
    ),
    (
        "def make_N():\n    GET p\n    def inner():\n        return p\n    return inner",
        "R = M.make_N()()",
    ),
    (
        """
        def read_N():
            kept = ''
            def inner():
                nonlocal kept
                GET p
                kept = p
            inner()
            return kept
        """,
        "R = M.read_N()",
    ),
    (
        """
        def inject_N(f):
            def wrapper(*args, **kwargs):
                GET p
                return f(p, *args, **kwargs)
            return wrapper
        @inject_N
        def read_N(p, q):
            return p
        """,
        "R = M.read_N('c')",
    ),
    (
        _DRIVE
        + """
    async def read_N():
        GET p
        return p
    async def keep_N(out):
        out.append(await read_N())
        """,
        "t_N = []\nM.drive_N(M.keep_N(t_N))\nR = t_N[0]",
    ),
]

# `PUT p, q` is replaced by code that hands `p`, and perhaps `q`, to a sink. A and B are the inputs.
SINKS = [
    ("def use_N(p, q):\n    PUT p, q", "M.use_N(A, B)"),
    ("def use_N(p, q='c'):\n    PUT p, q", "M.use_N(q=A, p=B)"),
    ("def use_N(*args, **kwargs):\n    PUT kwargs['a'], args[0]", "M.use_N(B, a=A)"),
    ("def use_N(row):\n    PUT row['a'], row['b']", "M.use_N({'a': A, 'b': B})"),
    ("def use_N(p, q):\n    PUT p, q", "functools.partial(M.use_N, A)(B)"),
    ("def use_N(p, q):\n    PUT p, q\ntable_N = {'a': use_N}", "M.table_N['a'](A, B)"),
    ("def use_N(get, q):\n    PUT get(), q", "M.use_N(lambda: A, B)"),
    ("def use_N(p, q):\n    PUT p, q\n    yield", "list(M.use_N(A, B))"),
    (
        "def use_N(q):\n    p = yield\n    PUT p, q\n    yield",
        "t_N = M.use_N(B)\nnext(t_N)\nt_N.send(A)",
    ),
    (
        "g_N = ''\ndef use_N(q):\n    PUT g_N, q",
        "ASSIGNED.g_N = A\nM.use_N(B)",
    ),
    ("g_N = []\ndef use_N(q):\n    for p in g_N:\n        PUT p, q", "M.g_N.append(A)\nM.use_N(B)"),
    (
        """
        def fail_N(p):
            raise KeyError(p)
        def use_N(p, q):
            try:
                fail_N(p)
            except KeyError as error:
                PUT error.args[0], q
        """,
        "M.use_N(A, B)",
    ),
    ("class User_N:\n    def __init__(self, p, q):\n        PUT p, q", "M.User_N(A, B)"),
    (
        "class User_N:\n    @classmethod\n    def use(cls, p, q):\n        PUT p, q",
        "M.User_N.use(A, B)",
    ),
    ("class User_N:\n    def __setitem__(self, q, p):\n        PUT p, q", "M.User_N()[B] = A"),
    (
        "class User_N:\n    def __call__(self, q):\n        PUT self.a, q",
        "t_N = M.User_N()\nt_N.a = A\nt_N(B)",
    ),
    (
        """
        @dataclasses.dataclass
        class User_N:
            a: str
            b: str
            def __post_init__(self):
                PUT self.a, self.b
        """,
        "M.User_N(A, B)",
    ),
    (
        """
        class Base_N:
            def __init__(self, p):
                self.p = p
            def run(self, q):
                self.use(q)
        class User_N(Base_N):
            def use(self, q):
                PUT self.p, q
        """,
        "M.User_N(B)\nM.User_N(A).run(B)",
    ),
    (
        """
        class User_N:
            @property
            def a(self):
                return ''
            @a.setter
            def a(self, p):
                PUT p, self.b
        """,
        "t_N = M.User_N()\nt_N.b = B\nt_N.a = A",
    ),
    (
        """
        class User_N:
            def __enter__(self):
                return self
            def __exit__(self, *details):
                PUT self.a, self.b
        """,
        "with M.User_N() as t_N:\n    t_N.a, t_N.b = A, B",
    ),
    (
        "@contextlib.contextmanager\ndef use_N(p, q):\n    yield\n    PUT p, q",
        "with M.use_N(A, B):\n    pass",
    ),
    (
        """
        @contextlib.contextmanager
        def use_N(q):
            batch = []
            yield batch
            PUT batch[0], q
        """,
        "with M.use_N(B) as t_N:\n    t_N.append(A)",
    ),
    (
        "def make_N(p):\n    def inner(q):\n        PUT p, q\n    return inner",
        "t_N, u_N = M.make_N(A), M.make_N('c')\nu_N('c')\nt_N(B)",
    ),
    (
        """
        def watch_N(f):
            def wrapper(p, q):
                PUT f(p), q
            return wrapper
        @watch_N
        def use_N(p):
            return p
        """,
        "M.use_N(A, B)",
    ),
    (
        _DRIVE
        + """
    async def use_N(p, q):
        PUT p, q
    async def start_N(q, p):
        await use_N(p, q)
        """,
        "M.drive_N(M.start_N(B, A))",
    ),
]
