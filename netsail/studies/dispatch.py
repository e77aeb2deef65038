"""Keeping a cluster busy with a design's cases."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import islice

from netsail.studies.design import Design, Row
from netsail.workers.cluster import Cluster
from netsail.workers.tasks import Tasks, reporting_a_lost_scheduler


def dispatch(
    design: Design,
    numbers: Iterable[int],
    cluster: Cluster,
    keep: Callable[[Row], None],
    staffed: Callable[[int], None],
) -> None:
    """Fly the cases. `keep` gets each row as it arrives, and `staffed` is told how many workers there are.

    When workers keep dying, Dask blames every case that was queued on them. So each of those is flown again
    alone, and only one that still kills its workers is recorded as an error.
    """
    remedy = "Repeat the command once it is back: a study with a folder resumes."
    with reporting_a_lost_scheduler(remedy), closing(Tasks(design.row, cluster)) as tasks:
        suspects = []
        for number, row in _flown(tasks, iter(numbers), staffed):
            if row:
                keep(row)
            else:
                suspects.append(number)
        for number in suspects:
            [(_, row)] = _flown(tasks, iter([number]), staffed)
            keep(row or design.row(number, "KilledWorker: every worker that took this run died"))


def _flown(
    tasks: Tasks[int, Row], waiting: Iterator[int], staffed: Callable[[int], None]
) -> Iterator[tuple[int, Row | None]]:
    while True:
        for number in islice(waiting, tasks.room()):
            tasks.submit(number, number)
        staffed(tasks.workers)
        if not tasks.running:
            return
        yield from tasks.finished()
