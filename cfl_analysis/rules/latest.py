"""Keeps a project's latest analysis, to reuse it after edits that change no code.

Edits are always compared with the text that was analysed, and not with one another. The texts are
an entry of their own, written before the analysis, so that they add nothing to its peak of memory.
"""

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import entry_points
from pathlib import Path

from msgspec import msgpack

from cfl_analysis.cache import Cache, key_of
from cfl_analysis.errors import CflError
from cfl_analysis.program import Request
from cfl_analysis.program.edits import Comparer, Content, Edit
from cfl_analysis.queries.selector_syntax import parse
from cfl_analysis.rules.adjusting import Unsure, adjusted
from cfl_analysis.rules.definitions import Rule
from cfl_analysis.rules.findings import Outcome
from cfl_analysis.rules.project import Snapshot
from cfl_analysis.rules.silencing import Mark

LARGEST_KEPT, MOST_KEPT = 1 << 20, 32 << 20
"""In bytes: of one text, and of all a project's."""
LEAST_COMPARED, SHARE_COMPARED = 256 << 10, 8
"""So many bytes of edited files are compared, or one part in so many of the project if that is
more. For each byte, comparing costs about as much as an analysis."""


@dataclass(frozen=True, slots=True)
class _Analysis:
    layout: str
    versions: list[bytes]
    """Of the files that are not spare, in their order."""
    whole: Outcome
    silenced: list[Mark]


@dataclass(frozen=True, slots=True)
class _Texts:
    saved: dict[str, bytes]
    unsaved: dict[str, str]


class Latest:
    def __init__(
        self, cache: Cache, request: Request, snapshot: Snapshot, rules: Sequence[Rule]
    ) -> None:
        self._cache, self._snapshot, self._rules = cache, snapshot, rules
        self._files = [path for path in snapshot.files if path not in request.spare]
        self._key = key_of("latest", os.getcwd(), repr(request.paths), repr(rules))
        self._texts_key = key_of("texts", self._key)

    @cached_property
    def _comparer(self) -> Comparer | None:
        if self._cache.folder is None or len(self._snapshot.finders) != 1:
            return None
        points = entry_points(group="cfl_analysis.comparers", name=self._snapshot.finders[0])
        return next((each.load()() for each in points), None)

    def keep_texts(self) -> None:
        if self._comparer is None:
            return
        texts, size = _Texts({}, {}), 0
        for path in filter(self._comparer.takes, self._files):
            content = self._content(path)
            if content is None or size + len(content) > MOST_KEPT:
                continue
            size += len(content)
            if isinstance(content, str):
                texts.unsaved[str(path)] = content
            else:
                texts.saved[str(path)] = content
        with suppress(UnicodeEncodeError):
            self._cache.put(self._texts_key, msgpack.encode(texts))
        if self._cache.get(self._key) is None:
            # The entry is one more, and there may be nothing to lower, which would make room.
            self._cache.trim()

    def keep(self, whole: Outcome, silenced: list[Mark]) -> None:
        if self._comparer is not None:
            analysis = _Analysis(self._snapshot.layout, self._versions(), whole, silenced)
            with suppress(UnicodeEncodeError):
                self._cache.put(self._key, msgpack.encode(analysis))

    def reuse(self) -> Outcome | None:
        """What an analysis would give now, if that is certain."""
        if (data := self._cache.get(self._key)) is None:
            return None
        then, now = msgpack.decode(data, type=_Analysis), self._snapshot
        if then.layout != now.layout or now.versions(then.whole.needed) != then.whole.needed:
            return None
        versions = zip(self._files, then.versions, self._versions(), strict=True)
        changed = {path: old for path, old, new in versions if old != new}
        if not set(map(os.path.realpath, changed)).isdisjoint(_picked_by_line(self._rules)):
            return None
        try:
            edits = {edit.document: edit for edit in self._edits(changed)}
            paths = "\0".join(path.as_posix() for path in now.files)
            if any(f" at {name}" in paths or f"{name}:" in paths for name in edits):
                # In a message, the name of another file could pass for a line of this one.
                return None
            return adjusted(then.whole, set(then.silenced), edits, self._rules)
        except Unsure:
            return None

    def _edits(self, changed: dict[Path, bytes]) -> Iterator[Edit]:
        """Each file comes with the version that was analysed."""
        if self._comparer is None or (data := self._cache.get(self._texts_key)) is None:
            raise Unsure
        texts = msgpack.decode(data, type=_Texts)
        olds = {p: texts.unsaved.get(str(p), texts.saved.get(str(p))) for p in changed}
        if sum(len(old or "") for old in olds.values()) > max(
            LEAST_COMPARED, len(data) // SHARE_COMPARED
        ):
            raise Unsure
        for path, old in olds.items():
            new = self._content(path)
            if old is None or new is None:
                raise Unsure
            # Another run may have replaced the texts, and the file may just have been saved.
            if (_version_of(old), _version_of(new)) != (changed[path], self._version(path)):
                raise Unsure
            if (edit := self._comparer.compare(path, old, new)) is None:
                raise Unsure
            yield edit

    def _content(self, path: Path) -> Content | None:
        content: Content | None = self._snapshot.buffers.get(path)
        with suppress(OSError):
            if content is None and path.stat().st_size <= LARGEST_KEPT:
                content = path.read_bytes()
        return content if content is not None and len(content) <= LARGEST_KEPT else None

    def _versions(self) -> list[bytes]:
        return [self._version(path) for path in self._files]

    def _version(self, path: Path) -> bytes:
        unsaved = self._snapshot.buffers.get(path)
        return self._snapshot.files[path] if unsaved is None else _version_of(unsaved)


def _version_of(content: Content) -> bytes:
    """For a file, it is the digest that a snapshot has."""
    if isinstance(content, str):
        return key_of("unsaved", content).encode()
    return hashlib.blake2b(content).digest()


def _picked_by_line(rules: Sequence[Rule]) -> Iterator[str]:
    """The real paths of the files whose lines the user's selectors count."""
    for text in {text for rule in rules for text in (*rule.own, *rule.minor)}:
        # A call rule has names too, which are no selectors.
        with suppress(CflError):
            selector = parse(text)
            while selector.owner:
                selector = selector.owner
            if selector.kind == "line":
                yield os.path.realpath(selector.name)
