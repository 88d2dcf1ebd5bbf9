"""A TCP proxy on loopback that holds every byte back, as a long line would."""

import asyncio
import threading
import time
from contextlib import suppress


class Delay:
    """Forwards its `port` to the port `target`. `round_trip`, in seconds, may be set any time."""

    def __init__(self, target, round_trip):
        self._target, self.round_trip = target, round_trip

    def __enter__(self):
        ready = threading.Event()
        self._thread = threading.Thread(target=asyncio.run, args=[self._serve(ready)], daemon=True)
        self._thread.start()
        ready.wait()
        return self

    def __exit__(self, *exception):
        self._loop.call_soon_threadsafe(self._stop.set)
        self._thread.join()

    async def _serve(self, ready):
        self._loop, self._stop = asyncio.get_running_loop(), asyncio.Event()
        server = await asyncio.start_server(self._connect, "127.0.0.1", 0)
        self.port = server.sockets[0].getsockname()[1]
        ready.set()
        await self._stop.wait()
        server.close()

    async def _connect(self, near_reader, near_writer):
        with suppress(OSError, asyncio.CancelledError):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._target)
            await asyncio.gather(
                self._carry(near_reader, far_writer), self._carry(far_reader, near_writer)
            )
        near_writer.close()

    async def _carry(self, reader, writer):
        """Go on reading while earlier bytes wait, so that delays do not add up."""
        waiting = asyncio.Queue()

        async def read():
            with suppress(OSError):
                while data := await reader.read(1 << 16):
                    waiting.put_nowait((time.monotonic() + self.round_trip / 2, data))
            waiting.put_nowait(None)

        async def write():
            while item := await waiting.get():
                await asyncio.sleep(item[0] - time.monotonic())
                writer.write(item[1])
            writer.close()

        await asyncio.gather(read(), write())
