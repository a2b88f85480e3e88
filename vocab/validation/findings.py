"""The public address of the report's classes (docs/python.md). They are defined in `vocab.findings`."""

from vocab.findings import Finding, Report, Verdict

__all__ = ["Finding", "Report", "Verdict"]
