__all__ = ["inputs", "use"]
from .outputs import use
