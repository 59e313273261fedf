"""Loops that copy some entries of a mapping."""

import collections
import dataclasses

from marks import sink, source

HIDDEN = {"token", "key"}
GROWING = ["name"]


def given():
    return {"token": source(), "name": "fixed"}


def case_keys_that_are_left_out():
    d = given()
    sink({k: v for k, v in d.items() if k != "token"})  # no flow
    sink({k: v for k, v in d.items() if k != "name"})  # flow
    sink({k: v for k, v in d.items() if k not in HIDDEN})  # no flow
    sink({k: v for k, v in d.items() if not k in ("token", "key") and v})  # no flow
    sink({k: v for k, v in d.items() if k != "token" or v})  # flow
    sink({k: d[k] for k in d if k not in ["token"]})  # no flow
    rest = {}
    for k, v in d.items():
        if k == "token":
            continue
        rest[k] = v
    sink(rest)  # no flow


def case_keys_that_are_picked():
    d = given()
    sink({k: v for k, v in d.items() if k in ("name",)})  # no flow
    sink({k: v for k, v in d.items() if k in HIDDEN})  # flow
    sink({k: v for k, v in d.items() if k == "token"}["token"])  # flow
    sink({k: v for k, v in d.items() if k.isalpha()}["name"])  # no flow
    sink({k: d[k] for k in ("token", "name")}["name"])  # no flow
    sink({k: d.get(k) for k in ("token", "name")}["token"])  # flow
    GROWING.append("token")
    sink({k: v for k, v in d.items() if k in GROWING})  # flow
    sink({k: v for k, v in d.items() if k in "a token"})  # flow


def without(d, key=None):
    return {k: v for k, v in d.items() if k != key}


def case_a_key_that_may_be_none():
    without(given(), "token")
    sink(without(given()))  # flow


def case_the_keys_themselves():
    d = {source(): "fixed"}
    sink(list({k: v for k, v in d.items() if k != "name"}))  # flow
    sink(list({k: v for k, v in d.items() if k != "name"}.values()))  # no flow


class Row:
    fields = ("token", "name")

    def __init__(self, **values):
        for name in self.fields:
            setattr(self, name, values.get(name))


@dataclasses.dataclass
class Settings:
    token: str
    name: str

    @classmethod
    def load(cls, d):
        return cls(**{k: v for k, v in d.items() if k in cls.__annotations__})


def case_attributes():
    sink(Row(**given()).token)  # flow
    sink(Row(**given()).name)  # no flow
    sink(Settings.load(given()).token)  # flow
    sink(Settings.load(given()).name)  # no flow


Wide = collections.namedtuple(
    "Wide",
    "token, name, a_field_with_a_long_name, another_field_with_a_long_name, "
    "a_third_field_with_a_long_name, a_fourth_field_with_a_long_name",
)


def case_a_long_list_of_fields():
    row = Wide(source(), "fixed", 1, 2, 3, 4)
    sink(row.token)  # flow
    sink(row.name)  # no flow
