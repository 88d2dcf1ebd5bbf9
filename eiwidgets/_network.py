"""A `Model` that was pickled by version 0.1 looks for its network's class in this module."""

from ._laplacian import Network as Network
