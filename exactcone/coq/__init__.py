"""Certificates as Coq files that compile on their own; docs/coq.md is the manual."""

from .exporting import Export, export

__all__ = ["Export", "export"]
