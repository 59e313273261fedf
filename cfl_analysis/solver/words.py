"""Splits a text into words and numbers them, without a Python object for each occurrence."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import overload

import numpy as np
from numpy.typing import NDArray

from cfl_analysis.engine.arrays import run_starts
from cfl_analysis.engine.graph import Ints

_SHORT = 8
"""A word of up to this many bytes is handled as one integer."""


class Words:
    """The words of a UTF-8 text that ends with a line feed and has no null byte."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        text = np.frombuffer(data, np.uint8)
        blank = (text == ord(" ")) | (text - np.uint8(ord("\t")) <= ord("\r") - ord("\t"))
        borders = np.flatnonzero(np.diff(blank, prepend=True))
        self._starts, self._ends = borders[::2].copy(), borders[1::2].copy()
        self.line_bounds: Ints = np.append(
            0, self._starts.searchsorted(np.flatnonzero(text == ord("\n")))
        )
        """Line ``i``, from 0, has the words ``line_bounds[i] .. line_bounds[i + 1] - 1``."""

    def word(self, index: int) -> str:
        return self._data[self._starts[index] : self._ends[index]].decode()

    def numbered(self, chosen: Ints) -> tuple[Sequence[str], Ints]:
        """The distinct words among those chosen, and the place of each chosen word among them.

        Whole numbers come first, by value, and then the other words, by code point.
        """
        starts, ends = self._starts[chosen], self._ends[chosen]
        if (ends - starts).max(initial=0) <= _SHORT:
            vocabulary, places = self._numbered_as_integers(starts, ends)
            if vocabulary.is_all_digits():
                return vocabulary, places
            words = list(vocabulary)
        else:
            data, seen = self._data, dict[bytes, int]()
            spans = zip(starts.data, ends.data, strict=True)
            places = np.array([seen.setdefault(data[a:b], len(seen)) for a, b in spans], np.int64)
            words = [word.decode() for word in seen]
        order = sorted(range(len(words)), key=[_sort_key(word) for word in words].__getitem__)
        return [words[index] for index in order], np.argsort(order)[places]

    def _numbered_as_integers(self, starts: Ints, ends: Ints) -> tuple["_ShortWords", Ints]:
        # Each window is the eight bytes from one position on. As a big-endian number, with the
        # bytes past the word shifted out, it sorts words by length and then by their bytes.
        windows = np.ndarray(len(self._data), ">u8", self._data + bytes(_SHORT), strides=1)
        keys = windows[starts].astype(np.uint64) >> (8 * (_SHORT - ends + starts)).view(np.uint64)
        order = keys.argsort()
        keys = keys[order]
        first = run_starts(keys.view(np.int64))
        places = np.empty(len(keys), np.int64)
        places[order] = first.cumsum() - 1
        return _ShortWords(keys[first].astype(">u8").view(np.uint8).reshape(-1, _SHORT)), places


class _ShortWords(Sequence[str]):
    """Words padded on the left with nulls. A count never needs them as strings."""

    def __init__(self, padded: NDArray[np.uint8]) -> None:
        self._padded = padded

    def is_all_digits(self) -> bool:
        return not self._padded.tobytes().translate(None, b"\x000123456789")

    @cached_property
    def _words(self) -> list[str]:
        spaced = np.pad(self._padded, ((0, 0), (0, 1)), constant_values=ord(" "))
        return spaced.tobytes().replace(b"\0", b"").decode().split(" ")[:-1]

    def __len__(self) -> int:
        return len(self._padded)

    def __iter__(self) -> Iterator[str]:
        return iter(self._words)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> str | Sequence[str]:
        return self._words[index]


def _sort_key(word: str) -> tuple[bool, int, str]:
    is_number = word.isascii() and word.isdigit()
    return not is_number, len(word) if is_number else 0, word
