"""Recognise the names that people give to the columns of an edge list."""

import re

from .listing import WEIGHT_NAMES

# The header of the tables that `write_network` saves. Saved files depend on it.
SAVED_HEADER = ["source", "target", "weight", "type", "x", "y"]
_NAMES = {
    "source": "source src from pre presynaptic sender origin",
    "target": "target tgt dst dest destination to post postsynaptic receiver",
    "weight": " ".join(WEIGHT_NAMES) + " synapse syn syncount synapsecount",
    "index": "index unnamed0",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
# Words that add nothing, as in FromNodeId, pre_root_id or "Number of synapses".
_FILLER = re.compile("node|vertex|neuron|cell|root|body|name|label|edge|link|numberof|^num|id$|^id")


def role(title: str) -> str | None:
    """Say whether a column's title means source, target, weight or index."""
    letters = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", title[:100].casefold())
    if letters in ("", "id"):
        return "index"
    return _ROLES.get(_FILLER.sub("", _FILLER.sub("", letters)))


def is_header(cells: list[str]) -> bool:
    """Say whether a row names a source column and a target column."""
    return {"source", "target"} <= {role(cell) for cell in cells[:100]}


def is_plain_title(first: str, second: str) -> bool:
    """Say whether two cells look like titles of a link's ends, as "gene1" and "gene2" do."""
    both = f"{first[:100]}\n{second[:100]}".casefold()
    usual = (
        "u\nv",
        "i\nj",
        "head\ntail",
        "tail\nhead",
        "parent\nchild",
        "start\nend",
        "ego\nalter",
    )
    return both in usual or bool(re.fullmatch(r"(.+)1\n\1[2]|(.{3,})a\n\2b", both))
