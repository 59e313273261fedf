from .core.inputs import read as fetch
from .core import *
