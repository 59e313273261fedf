"""A field of a Pydantic model is trusted as far as Pydantic itself refuses harmful text for it."""

import pytest

import cfl_analysis as cfl

HEAD = """import datetime, enum, os, re, typing, uuid
from typing import Annotated, Literal, Optional
import pydantic
from pydantic import BaseModel, Field, field_validator
class Order(str, enum.Enum):
    UP = "asc"
Count = Annotated[int, Field(gt=0)]
"""
VIEW = """
import fastapi
@fastapi.FastAPI().post("/")
def view(body: Body):
    os.system(f"run {body.value}")
"""
ATTACK = "a; rm x"
DECLARATIONS = [
    *("int", "float", "bool", "str", "bytes", "typing.Any", "uuid.UUID", "datetime.date", "Order"),
    *("Count", "int | None", "Optional[int]", "int | str", "list[int]", "list[str]", "'int'"),
    *("dict[str, int]", "Literal['a', 'b']", "pydantic.PositiveInt", "pydantic.conint(gt=0)"),
    *("pydantic.constr(max_length=40)", "pydantic.constr(pattern='^[a-z]+$')", "pydantic.UUID4"),
    *("str = Field(pattern=r'^\\w+$')", "str = Field(pattern='[a-z]+')", "pydantic.StrictStr"),
    *("str = Field(pattern='^[a-z; ]+$')", "Annotated[str, Field(pattern='^[a-z]+$')]"),
    *("pydantic.SkipValidation[int]", "Annotated[int, pydantic.SkipValidation]"),
]
VALIDATORS = [
    ("'value'", "if not re.fullmatch('[a-z]+', text): raise ValueError"),
    ("'other', 'value'", "if text is not None and not text.isalnum(): raise ValueError"),
    ("'*'", "if text not in ('a', 'b'): raise ValueError"),
    ("'other'", "if not text.isalnum(): raise ValueError"),
    ("'value'", "if len(text) > 40: raise ValueError"),
    ("'value'", "if not text.isalnum(): print(text)"),
]


def lets_it_through(classes):
    scope = {}
    exec(HEAD + classes, scope)
    for given in (ATTACK, [ATTACK], {ATTACK: 1}):
        try:
            if ATTACK in str(scope["Body"](value=given).value):
                return True
        except ValueError:
            continue
    return False


@pytest.mark.parametrize("declaration", DECLARATIONS)
def test_a_declared_type(tree, declaration):
    classes = f"class Base(BaseModel):\n    value: {declaration}\nclass Body(Base): pass\n"
    tree({"app.py": HEAD + classes + VIEW})
    assert len(cfl.check(doubtful=True)) == lets_it_through(classes)


@pytest.mark.parametrize(("fields", "test"), VALIDATORS)
def test_a_validator(tree, fields, test):
    classes = f"""
class Body(BaseModel):
    value: str
    other: str = "a"
    @field_validator({fields})
    @classmethod
    def check(cls, text):
        {test}
        return text
"""
    tree({"app.py": HEAD + classes + VIEW})
    (finding,) = cfl.check(doubtful=True)
    assert ("doubtful" not in finding.message) == lets_it_through(classes)


@pytest.mark.parametrize(
    "more",
    [
        "class Looser(Body):\n    value: str\n",
        "def change(body: Body, text):\n    body.value = text\n",
    ],
)
def test_a_field_that_may_hold_something_else(tree, more):
    tree({"app.py": f"{HEAD}class Body(BaseModel):\n    value: int\n{more}{VIEW}"})
    assert len(cfl.check()) == 1
