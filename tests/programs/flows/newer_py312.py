"""Syntax of Python 3.12."""
from marks import sink, source

type Pair[T] = tuple[T, T]


def first[T: str, *Ts, **P](pair: Pair[T]) -> T:
    return pair[0]


class Holder[T]:
    def __init__(self, value: T) -> None:
        self.value = value


def case_generics():
    sink(first((source(), "a")))  # flow
    sink(first(("a", source())))  # no flow
    sink(Holder[str](source()).value)  # flow
    table = {"a": source(), "b": "c"}
    sink(f"{table["a"]:{">"}{9}}")  # flow
    text = f"{
        table["b"]  # a comment
    }"
    sink(text)  # no flow
