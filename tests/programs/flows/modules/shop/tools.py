__all__ = ["keep", "drop"]


def keep(value):
    return value


def drop(value):
    return "a"
