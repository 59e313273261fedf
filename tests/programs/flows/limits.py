"""What is knowingly missed or over-reported. docs/limits.md lists these."""
from marks import sink, source

SHARED = "a"


def keep(value):
    global SHARED
    SHARED = value


def case_conditions_are_not_evaluated():
    x = source() if len("a") == 2 else "a"
    sink(x)  # over-reported


def case_globals_have_no_order_across_functions():
    keep(source())
    keep("a")
    sink(SHARED)  # over-reported


def case_an_appended_item_has_no_position():
    row = ["a"]
    row.append(source())
    sink(row[0])  # over-reported


def case_eval():
    x = source()
    sink(eval("x"))  # missed


def case_message_of_an_outside_exception():
    try:
        float(source() + "x")
    except ValueError as error:
        sink(error)  # missed


def store_then_read(one, other):
    one.append(source())
    sink(other)  # missed


def case_two_parameters_that_are_one_object():
    row = []
    store_then_read(row, row)


def failing():
    raise KeyError(source())
    yield


def case_a_generator_raises_where_it_is_made():
    running = failing()
    try:
        next(running)
    except KeyError as error:
        sink(error)  # missed
