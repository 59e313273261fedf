"""The pylint plugin: `pylint --load-plugins=cfl_analysis.linters.pylint`."""

from typing import Any

from pylint.checkers import BaseChecker
from pylint.lint import PyLinter

from cfl_analysis.linters.session import FAILED, findings_in
from cfl_analysis.rules.definitions import load_rules

_BUILT_IN = load_rules({}, "")
_FAILED, _CUSTOM = "W7700", "W7790"


def _message_id(rule: str) -> str:
    """CFL102 is W7712. Messages are declared before any configuration is read, so users' share."""
    if rule == FAILED:
        return _FAILED
    return f"W77{rule[3]}{rule[5]}" if rule in _BUILT_IN else _CUSTOM


class CflChecker(BaseChecker):
    name = "cfl"
    msgs = {  # noqa: RUF012 - pylint declares it as an instance variable
        _FAILED: ("%s", "cfl-failed", "The analysis could not run."),
        **{_message_id(r.id): ("%s", f"cfl-{r.name}", r.help) for r in _BUILT_IN.values()},
        _CUSTOM: ("%s", "cfl-custom-rule", "A rule from the project's configuration is broken."),
    }

    def visit_module(self, node: Any) -> None:
        if not node.file or (stream := node.stream()) is None:
            return
        with stream:
            content = stream.read()
        for finding in findings_in(node.file, content):
            place = finding.location
            self.add_message(
                _message_id(finding.rule),
                node=node,
                args=(f"{finding.rule} {finding.message}",),
                line=place.line,
                col_offset=place.column - 1,
                end_lineno=place.end_line,
                end_col_offset=place.end_column - 1,
            )


def register(linter: PyLinter) -> None:
    linter.register_checker(CflChecker(linter))
