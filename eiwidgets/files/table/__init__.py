"""Tables: `text` and `xlsx` give the rows, `guess` names their layout, and `parse` reads it."""

from ..builder import Builder
from ..faults import Fault
from ..options import Options
from .guess import guess_layout
from .parse import parse
from .rows import Table


def read_table(table: Table, builder: Builder, options: Options) -> None:
    """Add a table's nodes and links to the builder."""
    builder.directed = table.directed
    try:
        parse(guess_layout(table, options.weight), table.delimiter, builder)
    except Fault as fault:
        raise Fault(f"{fault} {table.elsewhere}".rstrip(), fault.where) from None
