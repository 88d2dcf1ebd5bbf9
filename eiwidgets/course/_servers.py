"""Asking the user's own Jupyter servers which notebooks they have open."""

import json
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

_PATIENCE = 2  # seconds


def is_open(path: Path) -> bool:
    """Whether a notebook has a kernel in a running Jupyter server.

    A server that does not answer counts as no. JupyterLab itself then asks what to do, when it
    comes to save a file that has changed on disk.
    """
    from jupyter_server.serverapp import list_running_servers  # slow, and seldom needed

    path = path.resolve()
    for server in list_running_servers():
        root = Path(server["root_dir"]).resolve()
        if path.is_relative_to(root) and path in [root / name for name in _notebooks(server)]:
            return True
    return False


def _notebooks(server: dict[str, Any]) -> list[str]:
    headers = {"Authorization": f"token {server['token']}"}
    try:
        request = Request(f"{server['url']}api/sessions", headers=headers)
        # The token is for the server alone, so it goes through no proxy.
        with build_opener(ProxyHandler({})).open(request, timeout=_PATIENCE) as reply:
            return [session["path"] for session in json.load(reply)]
    except (HTTPException, OSError, ValueError):
        return []
