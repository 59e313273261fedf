from marks import source

TOKEN, NAME = source(), "a"
options = {"level": "a"}


def read():
    return source()


def fixed():
    return "a"


def patched():
    return "a"


def through_patch():
    return patched()


def __getattr__(name):
    if name == "lazy":
        return source()
    raise AttributeError(name)
