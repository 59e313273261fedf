"""Every method of the builtin containers and of strings."""
from collections import deque

from marks import sink, source


def case_list():
    x = source()
    a = ["a"]; a.append(x); sink(a[1])  # flow
    a = ["a"]; a.append(x); sink(a[0])  # no flow
    a = []; a.extend(each for each in [x]); sink(a)  # flow
    a = []; a.extend({"a": x}); sink(a)  # no flow
    a = ["a"]; a.insert(0, x); sink(a[0])  # flow
    a = ["a"]; a.insert(len(x), "b"); sink(a)  # no flow
    a = ["a", x]; a.pop(0); sink(a[0])  # flow
    a = [x, "a"]; sink(a.pop())  # no flow
    a = ["a", x]; sink(a.pop(0))  # no flow
    a = [x]; a.pop(); sink(a)  # no flow
    a = ["a", x]; a.remove("a"); sink(a[0])  # flow
    a = [x, "a"]; a.reverse(); sink(a[1])  # flow
    a = ["a", x]; a.sort(); sink(a[0])  # flow
    a = ["a"]; a.sort(key=lambda each: x); sink(a)  # no flow
    a = [x]; a.clear(); sink(a)  # no flow
    a = [[]]; a.copy()[0].append(x); sink(a)  # flow
    a = [[]]; a.copy().append(x); sink(a)  # no flow
    sink([x].index(x), [x].count(x))  # no flow
    a = []; list.append(a, x); sink(a)  # flow
    sink([x, "a"].__getitem__(0))  # flow
    sink(["a"].__add__([x]))  # flow
    a = []; a.__iadd__([x]); sink(a)  # flow
    sink([x].__len__(), [x].__contains__(x), [x].__eq__([x]))  # no flow


def case_tuple():
    x = source()
    sink((x, "a").index(x), (x, "a").count(x))  # no flow
    sink(tuple([x, "a"]).index(x), tuple([x, "a"])[1])  # no flow
    rows = []
    frozen = tuple(rows)
    rows.append(x)
    sink(frozen)  # no flow
    sink(tuple(rows))  # flow


def case_dict():
    x = source()
    d = {"a": x, "b": "c"}
    sink(d.get("a"))  # flow
    sink(d.get("z", x))  # flow
    sink(d.get("b"), d.get("z"), {"b": "c"}.get(x))  # no flow
    sink([value for _, value in d.items()])  # flow
    sink([key for key, _ in d.items()], list(d.keys()), list(reversed(d)))  # no flow
    sink(list(d.values()))  # flow
    sink(d.copy()["a"])  # flow
    sink(d.copy()["b"], d.copy().pop("b"), d.copy().popitem()[0])  # no flow
    sink(d.copy().pop("a"))  # flow
    sink({"a": x}.popitem()[1])  # flow
    sink(list(dict.fromkeys([x])))  # flow
    sink(list(dict.fromkeys([x]).values()), list({}.fromkeys(["a"], x)))  # no flow
    sink(dict(d, a="b"))  # no flow
    sink(dict(d.items())["a"])  # flow
    sink(dict([("a", x), ("b", "c")])["b"])  # no flow
    e = {}; sink(e.setdefault("a", x))  # flow
    e = {}; e.setdefault(x, []); sink(list(e))  # flow
    e = {}; e.setdefault("a", {}).setdefault("b", []).append(x); sink(e["a"]["b"])  # flow
    e = {}; e.update([("a", x)]); sink(e["a"])  # flow
    e = {}; e.update(d); sink(e["b"])  # no flow
    e = {"a": x}; e.update(a="b"); sink(e)  # no flow
    e = {"a": x}; e.clear(); sink(e)  # no flow
    view = e.values(); e["a"] = x; sink(list(view))  # missed
    sink(d.keys() - {"a"}, d.keys().isdisjoint([x]))  # no flow
    sink(list(map(d.get, ["a"])))  # flow
    sink(max(d, key=d.get))  # no flow


def case_set():
    x = source()
    s = set(); s.add(x); sink(s.pop())  # flow
    s = set(); s.update(["a"], [x]); sink(s)  # flow
    s = set(); s.symmetric_difference_update([x]); sink(s)  # flow
    s = {"a"}; s.difference_update([x]); s.intersection_update([x]); s.discard(x); sink(s)  # no flow
    s = {x, "a"}; s.remove("a"); sink(s)  # flow
    s = {x}; s.clear(); sink(s)  # no flow
    s = set(); s.copy().add(x); s.union([x]); sink(s)  # no flow
    sink({x}.copy())  # flow
    sink(set().union(*[[x]]))  # flow
    sink({x}.intersection([x]))  # flow
    sink({"a"}.intersection([x]))  # no flow
    sink({x}.difference("a"))  # flow
    sink({"a"}.difference([x]))  # no flow
    sink({"a"}.symmetric_difference([x]))  # flow
    sink({x}.issubset([x]), {x}.issuperset([x]), {x}.isdisjoint([x]))  # no flow


def case_frozenset():
    x = source()
    dirty, clean = frozenset([x]), frozenset("a")
    sink(dirty.copy())  # flow
    sink(clean.union(dirty))  # flow
    sink(dirty.intersection(dirty))  # flow
    sink(dirty.difference(clean))  # flow
    sink(clean.symmetric_difference(dirty))  # flow
    sink(clean.difference(dirty), clean.issubset(dirty), clean.issuperset(dirty), clean.isdisjoint(dirty))  # no flow
    before = clean
    clean |= dirty
    sink(before)  # over-reported


def case_deque():
    x = source()
    q = deque(); q.append(x); sink(q.pop())  # flow
    q = deque(); q.appendleft(x); sink(q.popleft())  # flow
    q = deque(); q.extend([x]); sink(q.copy())  # flow
    q = deque(); q.extendleft([x]); sink(q[0])  # flow
    q = deque(); q.insert(0, x); sink(q[0])  # flow
    q = deque([x, "a"]); q.rotate(1); sink(q[1])  # flow
    q = deque([x, "a"]); q.reverse(); sink(q[1])  # flow
    q = deque(["a", x]); q.remove("a"); sink(q[0])  # flow
    q = deque([x], 2); sink(q.index(x), q.count(x), q.maxlen)  # no flow
    q = deque([x]); q.clear(); sink(q)  # no flow
    q = deque([("a", x)]); sink(q.popleft()[0])  # no flow


def case_str():
    x = source()
    sink(x.capitalize().casefold().lower().swapcase().title().upper().expandtabs().zfill(1))  # flow
    sink(x.strip().lstrip().rstrip().removeprefix("a").removesuffix("a"))  # flow
    sink("a".strip(x), "a".lstrip(x), "a".rstrip(x), "a".removeprefix(x), "a".removesuffix(x))  # no flow
    sink(x.center(1).ljust(1).rjust(1).encode())  # flow
    sink(x.split()[0].rsplit()[0].splitlines()[0])  # flow
    sink("a".split(x), "a".rsplit(x))  # no flow
    sink(x.partition(":")[0].rpartition(":")[2])  # flow
    sink("a".partition(x)[0], "a".rpartition(x)[2])  # no flow
    sink("a".replace("a", x))  # flow
    sink("a".replace(x, "b"))  # no flow
    sink("a".translate(str.maketrans({"a": x})))  # flow
    sink(x.join("ab"))  # flow
    sink("".join({x: "a"}))  # flow
    sink("".join({"a": x}))  # no flow
    sink("{a}".format(a=x))  # flow
    sink("{0[a]}".format({"a": x}))  # flow
    sink("{a}".format(**{"a": x}))  # flow
    sink("{a}".format(a="b", c=x))  # no flow
    sink("{a}".format_map({"a": x}))  # flow
    sink(x.count("a"), x.find("a"), x.rfind("a"), x.index("7"), x.rindex("7"))  # over-reported
    sink(x.startswith("a"), x.endswith("a"), x.isalnum(), x.isalpha(), x.isascii(), x.isdecimal())  # no flow
    sink(x.isdigit(), x.isidentifier(), x.islower(), x.isnumeric(), x.isprintable())  # no flow
    sink(x.isspace(), x.istitle(), x.isupper())  # no flow


def case_str_of_known_type():
    x = str(source())
    sink(x.capitalize().casefold().lower().swapcase().title().upper().expandtabs().zfill(1))  # flow
    sink(x.strip().center(1).split()[0].partition(":")[0].replace("a", "b").encode())  # flow
    sink(x.count("a"), x.find("a"), x.rindex("7"), x.isupper(), x.__len__(), x.__contains__("a"))  # no flow
    sink(str.upper(x))  # flow


def case_bytes():
    x = bytes(source(), "ascii")
    sink(x.capitalize().lower().swapcase().title().upper().expandtabs().zfill(1).decode())  # flow
    sink(x.strip().lstrip().rstrip().removeprefix(b"a").removesuffix(b"a").center(1).ljust(1).rjust(1))  # flow
    sink(x.split()[0].rsplit()[0].splitlines()[0].partition(b":")[0].rpartition(b":")[2])  # flow
    sink(bytes.fromhex(x.hex()))  # flow
    sink(b"".join([b"a".replace(b"a", x)]).translate(bytes.maketrans(b"a", b"b")))  # flow
    sink(b"a".strip(x), b"a".split(x), b"a".replace(x, b"b"), b"a".translate(None, x))  # no flow
    sink(x.count(b"a"), x.find(b"a"), x.rfind(b"a"), x.index(b"7"), x.rindex(b"7"))  # no flow
    sink(x.startswith(b"a"), x.endswith(b"a"), x.isalnum(), x.isalpha(), x.isascii(), x.isdigit())  # no flow
    sink(x.islower(), x.isspace(), x.istitle(), x.isupper())  # no flow


def case_bytearray():
    x = source().encode()
    b = bytearray(); b.extend(x); sink(b.decode())  # flow
    b = bytearray(); b += x; sink(bytes(b))  # flow
    b = bytearray(); b[:] = x; sink(b.copy())  # flow
    b = bytearray(); [b.append(each) for each in x]; sink(b)  # flow
    b = bytearray(); [b.insert(0, each) for each in x]; b.reverse(); sink(b)  # flow
    b = bytearray(x + b"ab"); b.pop(); b.remove(97); sink(b)  # flow
    b = bytearray(x); b.clear(); sink(b)  # no flow
    b = bytearray(); b.copy().extend(x); sink(b)  # no flow
    sink(bytearray.fromhex(bytearray(x).hex()))  # flow
    sink(bytearray(x).find(b"a"), bytearray(x).isdigit())  # no flow
