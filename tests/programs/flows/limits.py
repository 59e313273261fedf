"""What is knowingly missed or over-reported. docs/limits.md lists these."""
import ipaddress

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


def case_an_added_item_has_no_position():
    row = ["a"]
    row.extend(source().split())
    sink(row[0])  # over-reported


def case_eval():
    x = source()
    sink(eval("x"))  # missed


def case_message_of_an_outside_exception():
    try:
        ipaddress.ip_address(source())
    except ValueError as error:
        sink(error)  # missed
