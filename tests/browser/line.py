"""A line to a server on this machine, which can be cut as a sleeping laptop cuts it."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Line:
    """Passes bytes between its own `url` and the server's, except while it is cut."""

    def __init__(self, url):
        self._port = urlsplit(url).port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"
        self._sockets = []
        self._is_cut = False
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """Lose all that is sent, without telling either end."""
        self._is_cut = True

    def mend(self):
        """Pass bytes again. The old connections have lost some, so they are dropped."""
        old, self._sockets = self._sockets, []
        for end in old:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()
        self._is_cut = False

    def close(self):
        self._listener.close()
        self.mend()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.create_connection(("127.0.0.1", self._port))
                self._sockets += [near, far]
                for ends in [(near, far), (far, near)]:
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if not self._is_cut:
                    target.sendall(data)
            target.shutdown(socket.SHUT_WR)
