from .tools import keep
