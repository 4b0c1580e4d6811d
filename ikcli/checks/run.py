"""Checking one file."""

from __future__ import annotations

from typing import NamedTuple

from ikcli.checks import required
from ikcli.findings import Finding, FindingError
from ikcli.model.variables import Variables
from ikcli.urdf.document import XacroOptions, locate, open_document
from ikcli.urdf.reader import Reading


class Checked(NamedTuple):
    file: str
    robot: str | None
    findings: list[Finding]

    def passes(self, strict: bool) -> bool:
        return not any(strict or finding.rule.severity == "error" for finding in self.findings)


def check_file(file: str, xacro: XacroOptions) -> Checked:
    """All findings, in the order of the file."""
    try:
        reading = Reading(open_document(locate(file), xacro))
    except FindingError as error:
        return Checked(file, None, [error.finding])
    description = reading.description
    findings = reading.faults + reading.doubts + list(required.check(description))
    for of_joint in Variables(description.joints).findings.values():
        findings += of_joint
    findings.sort(key=lambda finding: (finding.place.source, finding.place.line or 0))
    return Checked(file, description.name, findings)
