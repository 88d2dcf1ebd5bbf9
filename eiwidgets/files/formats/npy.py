"""Read NumPy's .npy and .npz, and the .npz of a SciPy sparse matrix. Never unpickle."""

import io
import math
from typing import Any

import numpy as np
from scipy import sparse

from ..builder import Builder
from ..faults import Fault, check_size, library_errors
from ..options import Options
from ..unpack import Archive
from .arrays import NUMERIC_KINDS, Shape, add_matrix, check_shape, choose_matrix

START = b"\x93NUMPY"
_LONGEST_HEADER = 10_100  # bytes. NumPy refuses a longer one.
_SPARSE_PARTS = {"format.npy", "shape.npy", "data.npy"}


def is_npz(archive: Archive) -> bool:
    """Say whether a zip archive holds nothing but NumPy's arrays."""
    return bool(archive.names) and all(name.endswith(".npy") for name in archive.names)


def read_npy(data: bytes, builder: Builder, options: Options) -> None:
    """Add the matrix of a .npy file to the builder."""
    options.allow_only()
    add_matrix(_load_matrix(data), builder)


def read_npz(archive: Archive, builder: Builder, options: Options) -> None:
    """Add one matrix of a .npz file to the builder. The others are not unpacked."""
    if _SPARSE_PARTS.issubset(archive.names):
        options.allow_only()
        add_matrix(_load_sparse(archive), builder)
        return
    options.allow_only("variable")
    shapes = {}
    pickled = False
    for name in archive.names:
        shape, dtype = _header(archive.start(name, _LONGEST_HEADER))
        pickled = pickled or dtype.hasobject
        if dtype.kind in NUMERIC_KINDS:
            shapes[name.removesuffix(".npy")] = shape
    if pickled and not shapes:
        raise _pickle_fault()
    chosen = choose_matrix(shapes, options.variable)
    add_matrix(_load_matrix(archive.read(f"{chosen}.npy")), builder)


def _pickle_fault() -> Fault:
    return Fault(
        "it holds Python objects as a pickle, which can run any code and so is never opened. "
        "Save an array of numbers, or a sparse matrix with scipy.sparse.save_npz."
    )


def _header(data: bytes) -> tuple[Shape, np.dtype[Any]]:
    """Return the shape and the type that an array claims, before any room is made for it."""
    file = io.BytesIO(data)
    with library_errors("the array"):
        if np.lib.format.read_magic(file) == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(file)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    return shape, dtype


def _check_claim(data: bytes) -> None:
    shape, dtype = _header(data)
    if dtype.hasobject:
        raise _pickle_fault()
    check_size(math.prod(shape), "cells")
    check_size(math.prod(shape) * dtype.itemsize, "bytes")


def _load_matrix(data: bytes) -> Any:
    _check_claim(data)
    shape, dtype = _header(data)
    if dtype.kind not in NUMERIC_KINDS:
        raise Fault(f"the array holds {dtype}, not plain numbers. Save a square matrix of weights.")
    check_shape(shape)
    with library_errors("the array"):
        return np.load(io.BytesIO(data), allow_pickle=False)


def _load_sparse(archive: Archive) -> Any:
    check_size(sum(map(archive.size, archive.names)), "bytes")
    for name in archive.names:
        _check_claim(archive.start(name, _LONGEST_HEADER))
    with library_errors("the sparse matrix"):
        shape = np.load(io.BytesIO(archive.read("shape.npy")), allow_pickle=False)
        check_shape(tuple(shape.tolist()))
        matrix = sparse.load_npz(io.BytesIO(archive.data))  # which never unpickles
    if matrix.dtype.kind not in NUMERIC_KINDS:
        raise Fault(f"the sparse matrix holds {matrix.dtype}, not plain numbers.")
    return matrix
