"""The report of `check`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from ikcli.checks.run import Checked
from ikcli.errors import counted, sentence
from ikcli.findings import Finding
from ikcli.report.base import Cell, Record, Table

COLUMNS = ("file", "line", "severity", "rule", "message", "remedy")


class CheckReport:
    def __init__(self, checked: list[Checked], strict: bool) -> None:
        self._checked = checked
        self._strict = strict

    def records(self) -> Iterator[Record]:
        for each in self._checked:
            findings = [_record(finding) for finding in each.findings]
            yield {"file": each.file, "ok": each.passes(self._strict), "findings": findings}

    def rows(self) -> Iterator[Sequence[Cell]]:
        yield COLUMNS
        for record in map(_record, self._findings()):
            yield [record[column] for column in COLUMNS]

    def blocks(self) -> Iterator[Table | str]:
        # Lines of the form file:line, which editors and terminals can follow.
        for rule, place, message, remedy in self._findings():
            yield sentence(f"{rule.severity} [{rule.name}] {message}", remedy, place)
        counts = Counter(finding.rule.severity for finding in self._findings())
        verdict = "ok" if all(each.passes(self._strict) for each in self._checked) else "failed"
        yield (
            f"{verdict}: {counted(counts['error'], 'error')} and "
            f"{counted(counts['warning'], 'warning')} in {counted(len(self._checked), 'file')}"
        )

    def _findings(self) -> Iterator[Finding]:
        return (finding for each in self._checked for finding in each.findings)


def _record(finding: Finding) -> Record:
    return {
        "rule": finding.rule.name,
        "severity": finding.rule.severity,
        "message": finding.message,
        "line": finding.place.line,
        "file": finding.place.source,
        "remedy": finding.remedy,
    }
