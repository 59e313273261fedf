"""Runs a workload under ``sys.setprofile`` and prints the calls inside one package, as JSON.

Every entry to a frame counts, so resuming a generator is a call. A comprehension or a class body
is part of the function around it.
"""

import inspect
import json
import re
import runpy
import sys
import threading
from functools import cache
from pathlib import Path
from types import CodeType, FrameType

workload, package, output = sys.argv[1:]
seen: dict[tuple[CodeType, CodeType], int] = {}


def record(frame: FrameType, event: str, _: object) -> None:
    if event == "call" and frame.f_code.co_filename.startswith(package):
        caller = frame.f_back
        while caller is not None and is_part(caller.f_code) and is_class_body(caller.f_code):
            caller = caller.f_back
        if caller is not None and caller.f_code.co_filename.startswith(package):
            seen.setdefault(
                (caller.f_code, frame.f_code), frame.f_back.f_lineno if frame.f_back else 0
            )


def is_class_body(code: CodeType) -> bool:
    return not code.co_flags & inspect.CO_OPTIMIZED and code.co_name != "<module>"


@cache
def is_part(code: CodeType) -> bool:
    return is_class_body(code) or code.co_name.endswith(("comp>", "genexpr>", "<module>"))


def name(code: CodeType) -> str:
    module = Path(code.co_filename).relative_to(Path(package).parent).with_suffix("")
    own = re.sub(r"<locals>\.|\.?<(module|\w+comp|genexpr)>", "", code.co_qualname)
    return ".".join([*(part for part in module.parts if part != "__init__"), own]).strip(".")


sys.path.insert(0, str(Path(package).parent))
threading.setprofile(record)
sys.setprofile(record)
runpy.run_path(workload, run_name="__main__")
sys.setprofile(None)
calls = [[name(a), name(b), line] for (a, b), line in seen.items() if not is_part(b)]
Path(output).write_text(json.dumps(calls))
