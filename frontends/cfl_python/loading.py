"""From files to named modules: reads each, and lowers what the cache does not hold."""

from collections.abc import Collection, Mapping
from contextlib import closing
from pathlib import Path
from typing import TypeVar

from cfl_analysis.cache import Cache, key_of
from cfl_analysis.program import Request
from cfl_python import pool
from cfl_python.discover import SourceModule, is_notebook, name_modules
from cfl_python.ir import ModuleIR
from cfl_python.ir.code import imported_names
from cfl_python.ir.encoding import decode
from cfl_python.memory import too_large
from cfl_python.needed import needed_by
from cfl_python.notebook import Cell, Foreign, first_lines, joined, read_cells
from cfl_python.source import Unreadable, check_nesting, read_text

Content = str | list[Cell]
Unread = list[tuple[Path, str]]
_Key = TypeVar("_Key")


def read_files(request: Request, files: list[Path], unread: Unread) -> dict[Path, Content]:
    """Call it under the usual recursion limit, which is all that guards the JSON parser's stack."""
    contents: dict[Path, Content] = {}
    for path in files:
        unsaved = request.buffers.get(path)
        try:
            if not is_notebook(path):
                contents[path] = read_text(path) if unsaved is None else unsaved
            else:
                contents[path] = read_cells(path, unsaved)
        except Foreign as error:
            request.pass_over(path, str(error))
        except Unreadable as error:
            unread.append((path, str(error)))
    return contents


def load(
    request: Request, contents: dict[Path, Content], unread: Unread, spare: Collection[Path] = ()
) -> list[SourceModule]:
    """The modules that can be lowered, with those of the spare files that they need.

    Other files and cells go into `unread`, with the reason.
    """
    isolate, left = len(contents) + len(spare) > 1, set(spare)
    lowered = _lower_files(request, contents, unread, isolate)
    new = modules = _named(request, contents, lowered)
    while needed := needed_by(new, left):
        left.difference_update(needed)
        more = read_files(request, needed, unread)
        contents = contents | more
        lowered |= _lower_files(request, more, unread, isolate)
        modules = _named(request, contents, dict(sorted(lowered.items())))
        new = [module for module in modules if module.path in more]
    return modules


def _lower_files(
    request: Request, contents: dict[Path, Content], unread: Unread, isolate: bool
) -> dict[Path, ModuleIR]:
    def lower(texts: Mapping[_Key, str]) -> dict[_Key, ModuleIR | str]:
        return _lower(request, texts, isolate)

    texts = {path: _code(content) for path, content in contents.items()}
    unread += [(path, _why_too_large(texts.pop(path))) for path in too_large(texts)]
    results = lower(texts)
    # Jupyter runs the other cells of a notebook whatever is wrong with one, and so do we.
    faulty = {
        path: content
        for path, content in contents.items()
        if isinstance(content, list) and isinstance(results.get(path), str)
    }
    alone = lower({(path, cell.number): cell.code for path in faulty for cell in faulty[path]})
    for path, cells in faulty.items():
        for index, cell in enumerate(cells):
            if isinstance(reason := alone[path, cell.number], str):
                cells[index] = cell.emptied()
                unread += [(path, cell.explain(reason))] * cell.is_certain
    results |= lower({path: _code(cells) for path, cells in faulty.items()})
    unread += [(path, result) for path, result in results.items() if isinstance(result, str)]
    return {path: ir for path in texts if not isinstance(ir := results[path], str)}


def _named(
    request: Request, contents: dict[Path, Content], lowered: dict[Path, ModuleIR]
) -> list[SourceModule]:
    imports = {
        name for ir in lowered.values() for body in ir.bodies for name in imported_names(body.code)
    }
    names = name_modules(list(lowered), request.paths, request.roots, imports)
    return [
        SourceModule(path, name, root, content, ir)
        if isinstance(content := contents[path], str)
        else SourceModule(
            path, name, root, joined([cell.text for cell in content]), ir, first_lines(content)
        )
        for (path, ir), (name, root) in zip(lowered.items(), names, strict=True)
    ]


def _why_too_large(text: str) -> str:
    try:
        check_nesting(text)
    except Unreadable as error:
        return str(error)
    return "too large for the memory at hand"


def _code(content: Content) -> str:
    return content if isinstance(content, str) else joined([cell.code for cell in content])


def _lower(
    request: Request, texts: Mapping[_Key, str], isolate: bool
) -> dict[_Key, ModuleIR | str]:
    """The IR of each text, or why it has none."""
    cache = Cache(request.cache_dir)
    keys = {name: key_of("module", text) if cache.folder else "" for name, text in texts.items()}
    stored = {name: data for name in texts if (data := cache.get(keys[name]))}
    missing = [name for name in texts if name not in stored]
    results: dict[_Key, ModuleIR | str] = {}

    def decode_stored() -> None:
        results.update({name: decode(stored.pop(name)) for name in list(stored)})

    def meanwhile() -> None:
        decode_stored()
        request.meanwhile()

    is_busy = sum(len(texts[name]) for name in stored) >= pool.SMALLEST_POOLED
    lowered = pool.lower_texts(
        [texts[name] for name in missing], request.jobs, isolate, meanwhile, is_busy
    )
    with closing(lowered):
        for done, (index, result) in enumerate(lowered, 1):
            request.progress("lower", done, len(missing))
            name = missing[index]
            results[name] = result if isinstance(result, str) else decode(result)
            if isinstance(result, bytes):
                cache.put(keys[name], result)
    decode_stored()
    if missing:
        cache.trim()
    return results
