"""Objects that are changed under one name and read under another, and keys that stay apart."""

import collections
import copy
import dataclasses
import json
import operator
from html.parser import HTMLParser

from marks import sink, source


class Lower(dict):
    def __setitem__(self, key, value):
        super().__setitem__(key, value)

    def __getitem__(self, key):
        return super().__getitem__(key)

    def __iter__(self):
        return super().__iter__()


class Recent(collections.OrderedDict):
    def __setitem__(self, key, value):
        super().__setitem__(key, value)
        self.move_to_end(key)


class Checked(list):
    def __getitem__(self, index):
        return list.__getitem__(self, index)

    def __iter__(self):
        return super().__iter__()


def case_overrides_that_call_the_builtin():
    lower, recent, checked = Lower(), Recent(), Checked()
    lower["a"] = recent["a"] = source()
    checked.append(source())
    sink(lower["a"])  # flow
    sink(lower.get("a"))  # flow
    sink(recent["a"])  # flow
    sink(checked[0])  # flow
    for item in checked:
        sink(item)  # flow
    sink(Lower(a="k")["a"])  # no flow


def case_the_current_group():
    groups, current = [], None
    for line in ["[", source()]:
        if line == "[":
            current = []
            groups.append(current)
        else:
            current.append(line)
    sink(groups)  # flow


def case_a_batch_that_starts_afresh():
    batch, others = [], []
    for line in [source()]:
        batch.append(line)
        batch = []
        others.append([])
    sink(others)  # no flow


def active(users):
    return [user for user in users if user["on"]]


def everyone(table):
    return list(table.values())


class Team:
    def __init__(self):
        self.members = [{}]

    def __iter__(self):
        return iter(self.members)


def case_elements_of_a_returned_list():
    users, table, team = [{"on": 1}], {"a": {}}, Team()
    for user in active(users):
        user["note"] = source()
    for user in everyone(table):
        user["note"] = source()
    for user in team:
        user["note"] = source()
    sink(users[0]["note"])  # flow
    sink(users[0]["on"])  # no flow
    sink(table["a"]["note"])  # flow
    sink(team.members)  # flow


def case_a_nested_target():
    table = {"a": {}}
    for _, (_, row) in enumerate(table.items()):
        row["note"] = source()
    sink(table)  # flow


class Sections:
    def __init__(self):
        self.all, self.current, self.other = [], None, []

    def start(self):
        self.current = []
        self.all.append(self.current)

    def add(self, text):
        self.current.append(text)


def case_the_current_group_in_a_field():
    sections = Sections()
    sections.start()
    sections.add(source())
    sink(sections.all)  # flow
    sink(sections.other)  # no flow


class Store:
    def __init__(self):
        self.rows, self.name = [], "k"


class Service:
    def __init__(self, store):
        self.store = store

    def add(self, row):
        self.store.rows.append(row)


STORE, SPARE = Store(), Store()
WRITER, READER, IDLE = Service(STORE), Service(STORE), Service(SPARE)


def post():
    WRITER.add(source())


def case_objects_that_a_module_wires_together():
    post()
    sink(STORE.rows)  # flow
    sink(READER.store.rows)  # flow
    sink(STORE.name)  # no flow
    sink(IDLE.store.rows)  # no flow


def case_a_shallow_copy():
    first = Store()
    second = copy.copy(first)
    second.rows.append(source())
    second.name = source()
    sink(first.rows)  # flow
    sink(first.name)  # no flow


def annotate():
    try:
        raise ValueError("k")
    except ValueError as error:
        error.detail = source()
        raise


def case_an_error_that_is_raised_again():
    try:
        annotate()
    except ValueError as error:
        sink(error.detail)  # flow
        sink(error.args)  # no flow


@dataclasses.dataclass
class Login:
    user: str
    password: str = dataclasses.field(default="k", repr=False)


@dataclasses.dataclass
class Account:
    first: Login
    others: list[Login]


class Masked:
    def __init__(self, text):
        self.text = text

    def __str__(self):
        return "***"

    __repr__ = __str__


def case_texts_and_dicts_of_records():
    sink(repr(Login("k", source())))  # no flow
    sink(repr(Login(source())))  # flow
    sink("%s" % Masked(source()))  # no flow
    sink("{0.text}".format(Masked(source())))  # flow
    made = dataclasses.asdict(Account(Login("k"), [Login(source())]))
    sink(made["others"][0]["user"])  # flow
    sink(made["first"]["user"])  # no flow


COLUMNS = ("name", "role")


def case_keys_and_columns():
    row = dict(zip(COLUMNS, (source(), "k")))
    sink(row["name"])  # flow
    sink(row["role"])  # no flow
    sink(dict(sorted(row.items()))["name"])  # flow
    sink(dict(row.items())["role"])  # no flow
    keys, values = zip(*row.items())
    sink(keys)  # no flow
    sink(values)  # flow
    wide = list(zip(*[(0, 1, 2, 3, 4, 5, 6, source())]))
    sink(wide[7])  # flow
    name, role = operator.itemgetter("name", "role")(row)
    sink(name)  # flow
    sink(role)  # no flow


TOOLS = {}


def tool(function):
    TOOLS[function.__name__] = function
    return function


@tool
def echo(text):
    return text


@tool
def hush(text):
    return "k"


def case_functions_listed_by_their_names():
    sink(TOOLS["echo"](source()))  # flow
    sink(TOOLS["hush"](source()))  # no flow


class Rights:
    def get_user_rights(self, text):
        return "k"

    def get_user_name(self, text):
        return text

    def ask(self, kind, text):
        sink(getattr(self, "get_%s_rights" % kind)(text))  # no flow
        sink(getattr(self, f"get_{kind}_rights")(text))  # no flow
        sink(getattr(self, "get_{}_name".format(kind))(text))  # flow


def case_a_computed_name_with_a_constant_end():
    Rights().ask("user", source())


class Loud:
    def say(self, text):
        return text


class Quiet:
    def say(self, text):
        return "k"


def speak(speaker, text):
    return speaker.say(text)


def relay(speaker, text):
    return speak(speaker, text)


def case_an_object_that_is_handed_on():
    sink(relay(Loud(), source()))  # flow
    sink(relay(Quiet(), source()))  # no flow


class Texts(HTMLParser):
    def handle_data(self, data):
        sink(data)  # flow


class Encoder(json.JSONEncoder):
    def default(self, value):
        sink(value.text)  # flow
        return "k"


def case_hooks_of_base_classes():
    Texts().feed(f"<a>{source()}</a>")
    json.dumps([Masked(source())], cls=Encoder)
