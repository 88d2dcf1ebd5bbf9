"""Network files in and out, and SBML out."""

from .read import read_network
from .sbml import to_sbml
from .write import write_network

__all__ = ["read_network", "to_sbml", "write_network"]
