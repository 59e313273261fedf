"""Runs a program's views on hostile requests, to see which of its sinks they really reach."""

import asyncio
import builtins
import contextlib
import inspect
import os
import types
from collections import defaultdict
from urllib.parse import urlsplit

FILE = "<attacked>"
ATTACKS = ("../../etc/x", "/etc/x", "a; x", "x", "127.0.0.1", "http://127.0.0.1/x")
FOLDER = "/srv"


def lines_reached(program, attacks=ATTACKS):
    """The lines on which a sink got something harmful, or on which a coroutine slept."""
    reached = set()

    def sink(is_harmful, blocks=False):
        def called(value, *_, **options):
            if is_harmful(value, **options):
                frames = [each for each in inspect.stack(0) if each.filename == FILE]
                waiting = [f for f in frames if f.frame.f_code.co_flags & inspect.CO_COROUTINE]
                reached.add((waiting if blocks and waiting else frames)[0].lineno)

        return called

    def escapes(path):
        return not os.path.normpath(os.path.join(FOLDER, path)).startswith(FOLDER)

    def abort(status):
        raise LookupError(status)

    request = types.SimpleNamespace()
    fakes = {
        "flask": {"request": request, "abort": abort},
        "os": {**vars(os), "system": sink(lambda command: ";" in command)},
        "subprocess": {"run": sink(lambda command, shell=False: shell and ";" in command)},
        "requests": {"get": sink(lambda url: urlsplit(url).hostname == "127.0.0.1")},
        "time": {"sleep": sink(lambda seconds: True, blocks=True)},
    }

    def load(name, *rest):
        return types.SimpleNamespace(**fakes[name]) if name in fakes else __import__(name, *rest)

    scope = {"__builtins__": {**vars(builtins), "open": sink(escapes), "__import__": load}}
    scope["__builtins__"]["eval"] = sink(lambda text: ";" in text)
    scope["__name__"] = __name__
    exec(compile(program, FILE, "exec"), scope)
    for attack in attacks:
        request.args = defaultdict(lambda attack=attack: attack)
        request.path = f"/{attack}"
        for view in [each for name, each in scope.items() if name.startswith("view")]:
            with contextlib.suppress(LookupError, ValueError):
                asyncio.run(view()) if inspect.iscoroutinefunction(view) else view()
    return sorted(reached)
