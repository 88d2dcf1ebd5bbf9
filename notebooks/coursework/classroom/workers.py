"""One job for each student, on all cores, with a progress bar."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from tqdm import tqdm

from . import Refusal

Result = TypeVar("Result")


def cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def for_each(
    job: Callable[[str], Result], students: list[str], jobs: int, doing: str
) -> Iterator[tuple[str, Result]]:
    """Yield each student with the job's result, as they finish."""
    if not students:
        return
    # The kernels inherit these. They fill the cores between them.
    for name in ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"]:
        os.environ[name] = "1"
    if min(jobs, len(students)) == 1:
        for student in tqdm(students, doing, unit="student"):
            yield student, job(student)
        return
    # Processes and not threads, because nbgrader changes the working folder.
    pool = ProcessPoolExecutor(min(jobs, len(students)), multiprocessing.get_context("spawn"))
    try:
        futures = {pool.submit(job, student): student for student in students}
        for future in tqdm(as_completed(futures), doing, len(futures), unit="student"):
            yield futures[future], future.result()
    except BrokenProcessPool:
        raise Refusal(
            "A process was killed, perhaps for lack of memory. What was finished is kept. "
            "Run the command again, with a smaller --jobs."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)
