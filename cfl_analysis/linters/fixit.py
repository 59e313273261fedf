"""The Fixit rule: `enable = ["cfl_analysis.linters.fixit"]`."""

from pathlib import Path

import libcst as cst
from fixit import LintRule
from libcst.metadata import CodePosition, CodeRange, FilePathProvider, PositionProvider

from cfl_analysis.linters.session import findings_in


class CflCheck(LintRule):
    """Reports what `cfl check` finds in the file, with flows that start in other files."""

    METADATA_DEPENDENCIES = (FilePathProvider, PositionProvider)

    def visit_Module(self, node: cst.Module) -> None:
        path = self.get_metadata(FilePathProvider, node)
        assert isinstance(path, Path)
        for finding in findings_in(path, node.bytes):
            place = finding.location
            span = CodeRange(
                CodePosition(place.line, place.column - 1),
                CodePosition(place.end_line, place.end_column - 1),
            )
            message = f"{finding.rule} {finding.message}"
            self.report(self._innermost(node, span), message, position=span)

    def _innermost(self, module: cst.Module, span: CodeRange) -> cst.CSTNode:
        """The smallest node around the span. Fixit looks for `lint-ignore` from there outwards."""
        start, end = (span.start.line, span.start.column), (span.end.line, span.end.column)
        found: cst.CSTNode = module
        pending = list(module.children)
        while pending:
            node = pending.pop()
            at = self.get_metadata(PositionProvider, node, None)
            if not isinstance(at, CodeRange):
                continue
            if (at.start.line, at.start.column) <= start and end <= (at.end.line, at.end.column):
                found, pending = node, list(node.children)
        return found
