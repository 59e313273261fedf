"""The objects of web frameworks on which a program keeps its own, such as Flask's `g`.

Each has several spellings, and lives as long as a global variable, so its attributes are taken
for such variables.
"""

import re
from typing import Final

from cfl_python.resolve.values import Outside, Variable
from cfl_python.resolve.world import World

_HOLDER: Final = re.compile(
    r"(?P<g>(flask|quart)(\.globals)?\.g)"
    r"|(?P<app>(flask|quart)\.(Flask|Quart|(globals\.)?current_app))"
    r"|(?P<state>(fastapi|starlette|litestar)\.[\w.]*(FastAPI|Starlette|Litestar|\.app)\.state)"
    r"|(?P<request>(fastapi|starlette|litestar)\.[\w.]*(Request|WebSocket)\.state)"
    r"|(?P<ctx>sanic\.[\w.]*(Sanic|\.app)\.ctx)"
)
_LIBRARIES: Final = ("flask.", "quart.", "fastapi.", "starlette.", "litestar.", "sanic.")
_THROUGH: Final = re.compile(rf"({_HOLDER.pattern})\.\w+\.")


def kept_on(w: World, holder: Outside, name: str) -> Variable | None:
    """The variable that an attribute stands for, if the object is such a holder."""
    match = _HOLDER.fullmatch(holder.name) if holder.name.startswith(_LIBRARIES) else None
    if match is None or name not in w.assigned_names:
        return None
    key = kept_on, match.lastgroup, name
    variable: Variable = w.memo.setdefault(key, Variable(f"{holder.name}.{name}"))
    return variable


def is_kept(name: str) -> bool:
    """Whether an outside name is only that of a member of something that a holder keeps."""
    return name.startswith(_LIBRARIES) and bool(_THROUGH.match(name))
