"""Finds the word of a command that a shell or Python is told to run, as in `["sh", "-c", word]`.

One that is told of no script runs its standard input.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Final, NamedTuple

from cfl_python.ir import Body, Constant, Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.vetting.reading import callee_of, maker, origin, receiver_of

SHELL_SCRIPT: Final = "<shell-script>"
PYTHON_SCRIPT: Final = "<python-script>"
WHOLE: Final = -1
ANYWHERE: Final = -2
_FLAGS: Final = frozenset(
    {
        "-c",
        "/c",
        "/C",
        "-Command",
        "-command",
        *(f"-{o}c" for o in ("l", "e", "x", "i", "eu", "ex")),
    }
)
_SHELL: Final = re.compile(
    r"(/\w+)*/?((ba|da|k|z|a)?sh|su)|(cmd|powershell|pwsh)(\.exe)?|(?i:\$(\w+_)?shell(_path)?)"
)
_PYTHON: Final = re.compile(r"(/\w+)*/?python[\d.]*|(?i:\$(executable|_?python\w*))")
_OPTION: Final = re.compile(r"-[\w-]+|/[a-zA-Z]|pipefail|Bypass")
_READING_OPTION: Final = re.compile(r"-[eilsuxvIS]+|--(login|norc|noprofile)")
_NAMES_A_COMMAND: Final = re.compile(r"(?i)\$\w*(cmd|command|script)")
_HOST: Final = re.compile(r"\w[\w.@-]*|(?i:\$\w*(host|hostname|server))")
_TAKES_A_VALUE: Final = re.compile(r"-\w*[BbcDEeFIiJLlmOopQRSWw]")
_NAMED: Final = (Op.COPY, Op.PARAM, Op.ATTR, Op.GLOBAL, Op.CELL)
_TEXTS: Final = (Constant.STR, Constant.LONG_STR)
_FEEDING: Final = frozenset({"input", "stdin"})
_RUNNERS: Final = ("subprocess.", "os.exec", "os.spawn", "pty.spawn", "pexpect.spawn")


class Script(NamedTuple):
    language: str
    span: int
    position: int
    """In the sequence at the span, or `ANYWHERE` in that, or else `WHOLE`."""


class _Word(NamedTuple):
    value: int
    span: int
    position: int


_UNKNOWN: Final = _Word(-1, 0, WHOLE)


def scripts(units: list[Unit]) -> Iterator[tuple[Unit, Script]]:
    known: dict[int, list[Script]] = {}
    for unit in units:
        if id(unit.body) not in known:
            known[id(unit.body)] = _Commands(unit).scripts if _may_have_one(unit.body) else []
        for script in known[id(unit.body)]:
            yield unit, script


def _may_have_one(body: Body) -> bool:
    return any(
        (i.op is Op.CONST and (i.name in _FLAGS or i.name == "ssh"))
        or (i.op is Op.ARG and i.name in _FEEDING)
        or (i.op is Op.ATTR and i.name == "sendline")
        for i in body.code
    )


class _Commands:
    """Follows the lists of one body as they are put together."""

    def __init__(self, unit: Unit) -> None:
        self._code = code = unit.body.code
        self._lists: dict[int, list[_Word]] = {}
        self._found: dict[_Word, str] = {}
        self._reading: dict[int, str] = {}
        """The calls that start a process which runs its standard input, with the language."""
        self.scripts: list[Script] = []
        run: set[_Word] = set()
        for index, instr in enumerate(code):
            if instr.op is Op.BUILD and instr.name in ("builtins.list", "builtins.tuple"):
                words = [_Word(each, instr.span, at) for at, each in enumerate(instr.args)]
                self._lists[index] = []
                self._extend(self._lists[index], words)
            elif instr.op is Op.PUT:
                word = _Word(instr.args[1], instr.span, ANYWHERE)
                self._extend(self._words(instr.args[0]), [word])
            elif instr.op is Op.OPERATOR and instr.name in ("add", "iadd"):
                self._lists[index] = self._words(instr.args[0]).copy()
                self._extend(self._lists[index], self._words(instr.args[1]))
            elif instr.op is Op.CALL:
                self._call(instr)
                is_run = _starts_a_process(unit, index)
                for arg in instr.args[1:] if is_run else ():
                    run.update(self._run(arg))
                if is_run or _takes_words(code, instr):
                    self._reading[index] = self._language_of_input(instr)
                self._feed(index)
        # A list that is run elsewhere is reported where the script goes into it.
        self.scripts += [
            Script(language, word.span, word.position)
            for word, language in self._found.items()
            if word.span and word not in run
        ]

    def _words(self, value: int) -> list[_Word]:
        return self._lists.setdefault(origin(self._code, value), [_UNKNOWN])

    def _call(self, call: Instr) -> None:
        code, name = self._code, callee_of(self._code, call)
        given = [_Word(at, code[at].span, WHOLE) for at in call.args[1:] if not code[at].name]
        if name in ("append", "extend") and len(given) == 1:
            words = given if name == "append" else self._words(given[0].value).copy()
            self._extend(self._words(receiver_of(code, call)), words)
        else:
            self._extend([], given)

    def _run(self, argument: int) -> list[_Word]:
        words = self._words(argument)
        for at, word in enumerate(words):
            if word in self._found:
                is_exact = all(each.position >= 0 for each in words[:at])
                span = self._code[argument].span
                self.scripts.append(Script(self._found[word], span, at if is_exact else ANYWHERE))
        return words

    def _language_of_input(self, call: Instr) -> str:
        """That of a shell or of Python, if it is started with options alone."""
        code = self._code
        given = [at for at in call.args[1:] if code[at].name in ("", "args")]
        words = self._words(given[0]) if given else []
        if words == [_UNKNOWN]:
            words = [
                _Word(at, 0, WHOLE) for at in given if at == given[0] or _takes_words(code, call)
            ]
        texts = [word for each in words for word in self._text(each).split() or [""]]
        program, *options = texts[texts[:1] == ["sudo"] :] or [""]
        if not all(each == "-" or _READING_OPTION.fullmatch(each) for each in options):
            return ""
        if program.startswith("$"):
            # With no `-c` to bear it out, a variable's name says too little.
            named = unwrap(code, words[0].value)
            is_python = named.op is Op.ATTR and named.name == "executable"
            return PYTHON_SCRIPT if is_python and code[named.args[0]].name == "sys" else ""
        if _SHELL.fullmatch(program) and not program.endswith("su"):
            return SHELL_SCRIPT
        return PYTHON_SCRIPT if _PYTHON.fullmatch(program) else ""

    def _feed(self, index: int) -> None:
        """`run(..., input=text)`, `process.communicate(text)` and `process.stdin.write(text)`."""
        code, call = self._code, self._code[index]
        name, process, keys = callee_of(code, call), index, ["input"]
        if name in ("communicate", "write", "sendline"):
            process, keys = origin(code, receiver_of(code, call)), ["", "input"]
            if name == "write" and code[process].op is Op.ATTR and code[process].name == "stdin":
                process = origin(code, code[process].args[0])
            process = maker(code, process)
        if language := self._reading.get(process, ""):
            given = [code[at] for at in call.args[1:] if code[at].name in keys]
            self.scripts += [Script(language, each.span, WHOLE) for each in given[:1] if each.span]

    def _extend(self, words: list[_Word], more: list[_Word]) -> None:
        for at, word in enumerate(more, 1):
            if language := self._language(words, word, at == len(more)):
                self._found[word] = language
            words.append(word)

    def _language(self, before: list[_Word], word: _Word, is_last: bool) -> str:
        if word.value < 0 or len(before) < 2 or unwrap(self._code, word.value).op is Op.CONST:
            return ""
        if self._text(before[0]) == "ssh":
            is_run = (is_last and self._is_a_command(word)) or self._has_the_host(before)
            return SHELL_SCRIPT if is_run else ""
        if self._text(before[-1]) not in _FLAGS:
            return ""
        texts = [self._text(each) for each in before[:-1]]
        program = next((each for each in reversed(texts) if not _OPTION.fullmatch(each)), "")
        if _SHELL.fullmatch(program) or "su" in texts[-3:]:
            return SHELL_SCRIPT
        return PYTHON_SCRIPT if _PYTHON.fullmatch(program) else ""

    def _text(self, word: _Word) -> str:
        """That of a constant, or `$` and the name of a variable."""
        if word.value < 0:
            return ""
        code, value = self._code, word.value
        instr = unwrap(code, value)
        if instr.op is Op.CONST:
            return instr.name
        named = code[code[value].args[0]] if code[value].op is Op.ARG else code[value]
        return f"${named.name}" if named.op in _NAMED else ""

    def _has_the_host(self, words: list[_Word]) -> bool:
        """Whether `ssh` is past its host, so that it joins what follows for the remote shell."""
        texts = [self._text(each) for each in words]
        return not texts[-1].startswith("-") and any(
            _HOST.fullmatch(text) and not _TAKES_A_VALUE.fullmatch(before)
            for before, text in pairwise(texts)
        )

    def _is_a_command(self, word: _Word) -> bool:
        """Whether it is named so or has a space, as a host's name has not."""
        made = unwrap(self._code, word.value)
        pieces = [self._code[each] for each in made.args if made.op in (Op.DERIVE, Op.OPERATOR)]
        has_space = any(p.op is Op.CONST and p.number in _TEXTS and " " in p.name for p in pieces)
        return has_space or bool(_NAMES_A_COMMAND.fullmatch(self._text(word)))


def _starts_a_process(unit: Unit, call: int) -> bool:
    site = unit.sites.get(call, {}).get("")
    return site is not None and any(each.name.startswith(_RUNNERS) for each in site.targets)


def _takes_words(code: list[Instr], call: Instr) -> bool:
    return callee_of(code, call) == "create_subprocess_exec"
