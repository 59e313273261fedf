from .core.inputs import read as fetch
from .core import *


def by_the_bound_submodule():
    return core.inputs.fixed(), core.inputs.read()
