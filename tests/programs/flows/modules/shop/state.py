from marks import sink

user = mode = "a"
BASKET = []
NOTES = {"first": "a"}


def show_user():
    sink(user)  # flow
    sink(mode)  # no flow


def show_basket():
    sink(BASKET)  # flow


def note(value):
    NOTES["last"] = value
