"""A lab's own norms: frozen from its sessions, or imported from a GCD file or a table."""

from gaitdash.analyses.norms.own.reading import read_norms
from gaitdash.analyses.norms.own.record import Group, OwnNorms

__all__ = ["Group", "OwnNorms", "read_norms"]
