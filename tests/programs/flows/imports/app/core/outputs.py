import marks
from marks import sink as emit


def use(text, other="a"):
    marks.sink(text)  # flow
    emit(other)  # no flow


def show_options():
    from . import inputs

    emit(inputs.options["user"])  # flow
    emit(inputs.options["level"])  # no flow
