"""Questions about the Python in a cell."""

import ast
import warnings

from IPython.core.inputtransformer2 import TransformerManager

DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)


def statements(source: str) -> list[ast.stmt] | None:
    """Return a cell's statements, with its magics as calls, or None if it is not Python."""
    try:
        with warnings.catch_warnings(action="ignore"):  # such as for "\omega" in a label
            return ast.parse(TransformerManager().transform_cell(source)).body
    except (SyntaxError, ValueError, RecursionError):
        return None


def functions(source: str) -> set[str]:
    """Return the names of the functions that a cell defines."""
    return {node.name for node in statements(source) or [] if isinstance(node, ast.FunctionDef)}


def additions(source: str, original: str) -> str:
    """Return the statements of `source` that `original` lacks, whatever their layout."""
    found = statements(source)
    if found is None:
        return source
    known = {ast.dump(node) for node in statements(original) or []}
    return "\n".join(ast.unparse(node) for node in found if ast.dump(node) not in known)


def definitions(source: str) -> str:
    """Return a cell's imports, functions and constants, without the lines that set them to work."""
    kept = []
    for node in statements(source) or []:
        calls = any(isinstance(part, ast.Call) for part in ast.walk(node))
        if isinstance(node, DEFINITIONS) or (isinstance(node, ast.Assign) and not calls):
            kept.append(ast.unparse(node))
    return "\n".join(kept)
