"""The layouts that a table can have: what guessing hands to parsing. Columns count from 0."""

from dataclasses import dataclass

from .rows import Row


@dataclass
class EdgeList:
    """A row for each link."""

    rows: list[Row]
    source: int = 0
    target: int = 1
    weight: int | None = None
    kind: int | None = None  # the column that may say Directed or Undirected
    arrow: bool | None = None  # for rows that do not say: see `Builder.add_link`
    two_mode: bool = False  # sources and targets are different nodes, each numbered from 1


@dataclass
class Matrix:
    """A row for each source and a column for each target."""

    rows: list[Row]
    row_names: list[str]
    columns: dict[int, str]  # the name of each column that holds weights
    rows_are_targets: bool = False


@dataclass
class Saved:
    """What `write_network` saves: a row for each node, and then one for each link."""

    rows: list[Row]
    columns: list[int]  # where each title of `SAVED_HEADER` stands


Layout = EdgeList | Matrix | Saved
