"""The ``eiwidgets`` command."""

import argparse
import os
import sys
import sysconfig
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

import nbformat
from jupyterlab.labapp import LabApp

from ._lessons import RECORD, copy_lessons, installed_lessons

_DEFAULT_FOLDER = "eiwidgets-lessons"


def main(argv: list[str] | None = None) -> None:
    """Run the command with these arguments, or with those of the process."""
    folder, options = _parse(sys.argv[1:] if argv is None else argv)
    try:
        lessons = installed_lessons()
        held_back = copy_lessons(lessons, folder)
    except OSError as error:
        sys.exit(
            f"eiwidgets: cannot copy the lessons to {folder}: {error}\n"
            "To work in another folder, name it: eiwidgets lab FOLDER"
        )
    print(f"Your lessons are in {folder}")
    for name in held_back:
        print(f"Kept your {name}. To get the new version, rename yours and run this again.")
    sys.stdout.flush()
    _serve(lessons, folder, options)


def _parse(argv: list[str]) -> tuple[Path, list[str]]:
    """Return the working folder, and the options that are meant for JupyterLab."""
    parser = argparse.ArgumentParser(
        prog="eiwidgets", description="A live course on noise in excitatory-inhibitory networks."
    )
    parser.add_argument("--version", action="version", version=version("eiwidgets"))
    lab = parser.add_subparsers(required=True, metavar="COMMAND").add_parser(
        "lab",
        usage="eiwidgets lab [FOLDER] [JupyterLab options]",
        help="open the course in JupyterLab",
        description="Copy the lessons to FOLDER, and start JupyterLab there. "
        "A file that you have changed is never overwritten.",
        epilog="Other options, such as --no-browser or --port 9000, are passed to JupyterLab.",
    )
    lab.add_argument(
        "folder",
        nargs="?",
        metavar="FOLDER",
        # A student who has since moved into their folder expects to find their work.
        default="." if os.path.exists(RECORD) else _DEFAULT_FOLDER,
        help="where your copy of the lessons is kept (default: %(default)s)",
    )

    # argparse alone would take the 9000 of `--port 9000` for the folder.
    ours = argv[:1]
    options: list[str] = []
    wants_value = False
    for word in argv[1:]:
        is_option = word.startswith("-") and word not in ("-h", "--help")
        (options if is_option or wants_value else ours).append(word)
        wants_value = is_option and "=" not in word and word.lstrip("-") not in LabApp.flags
    return Path(parser.parse_args(ours or ["--help"]).folder).expanduser().resolve(), options


def _serve(lessons: dict[str, bytes], folder: Path, options: list[str]) -> None:
    """Run JupyterLab on the first lesson until it is stopped."""
    # Nobody has activated the environment, yet `pip` in a cell or a terminal should be its own.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    notebooks = [name for name in lessons if name.endswith(".ipynb")]
    defaults = {
        "--ServerApp.root_dir": folder,
        "--LabApp.default_url": f"/lab/tree/{quote(notebooks[0])}",
    }
    given = {option.partition("=")[0] for option in options}
    server = LabApp.initialize_server(
        [f"{name}={value}" for name, value in defaults.items() if name not in given] + options
    )
    server.allow_root = True
    # With nowhere to look for kernels, Jupyter offers the Python that it runs in. An installed
    # kernel called python3 may belong to another environment.
    server.kernel_spec_manager.kernel_dirs = []
    # Signing the originals trusts exact copies of them, and nothing else in the folder.
    for name in notebooks:
        server.contents_manager.notary.sign(nbformat.reads(lessons[name].decode(), as_version=4))
    server.start()
