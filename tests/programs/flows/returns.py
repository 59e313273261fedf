"""A value that passes through a call, and then leaves the function in which it began."""
from marks import sink, source


def tidy(text):
    return text.strip()


def read_name():
    return tidy(source())


def fail(value):
    raise ValueError(value)


def validate():
    fail(source())


def case_returned():
    sink(read_name())  # flow


def case_raised():
    try:
        validate()
    except ValueError as error:
        sink(error)  # flow
