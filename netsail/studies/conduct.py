"""Carrying a study out: fly what its journal lacks, then draw the findings and write them up."""

import json
import tempfile
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeVar

from rich.console import Console

from netsail.io.folders import file_name
from netsail.studies.design import MOST_RUNS, Design, Row
from netsail.studies.dispatch import dispatch
from netsail.studies.journal import Journal, manifest_of, open_journal
from netsail.studies.meter import RunMeter, metering
from netsail.studies.result import Study
from netsail.workers.cluster import Cluster, local_cluster, remote_cluster
from netsail.workers.crew import check_crew
from twin.core.cores import usable_cores
from twin.core.errors import InputError
from twin.core.sources import digest
from twin.files.user_file import Source

S = TypeVar("S", bound=Study[Any])

Out = Source | Literal[True] | None
"""A folder; or True for one under `runs/` that is named after the inputs; or None to write nothing."""


@dataclass(frozen=True)
class Venue:
    """Where a study is flown and kept. None of this changes its results."""

    workers: int | None
    scheduler: str | None
    out: Out
    force: bool
    progress: bool

    def __post_init__(self) -> None:
        check_crew(self.workers, self.scheduler)

    @cached_property
    def console(self) -> Console:
        return Console(stderr=True, quiet=not self.progress)


def conduct(kind: type[S], design: Design, venue: Venue) -> S:
    if design.most_runs > MOST_RUNS:
        problem = f"{design.most_runs:,} runs are more than the limit of {MOST_RUNS:,}"
        raise InputError(design.kind, problem, "Split it into several studies, with different seeds.")
    manifest = manifest_of(design)
    folder = (
        _default_folder(design, manifest) if venue.out is True else Path(venue.out) if venue.out else None
    )
    with ExitStack() as stack:
        remote = None if venue.scheduler is None else stack.enter_context(remote_cluster(venue.scheduler))
        home = folder or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="netsail-study-")))
        journal = stack.enter_context(open_journal(home, manifest, venue.force))
        finished = journal.finished()
        with metering(design.most_runs, len(finished), venue.console) as meter:
            if finished:
                meter.say(f"Resuming: {len(finished):,} of {design.most_runs:,} runs are already in {home}.")
            rounds = _Rounds(remote, venue.workers or usable_cores(), journal, meter)
            try:
                while True:
                    if left := [number for number in range(len(design)) if number not in finished]:
                        (home / kind.summary_file).unlink(missing_ok=True)
                        rounds.fly(design, left)
                        finished.update(left)
                    if (longer := design.next_round(journal.rows()[: len(design)])) is None:
                        break
                    design = longer
                    meter.extend(design.most_runs)
            except KeyboardInterrupt:
                if folder:
                    kept = f"{meter.done:,} of {meter.total:,} runs are kept in {folder}"
                    again = "The same command resumes" + ", without --force" * venue.force
                    meter.say(f"Interrupted: {kept}. {again}.")
                raise
            finally:
                rounds.close()
        study = kind.of(design, journal.rows(), folder)
        if folder:
            study.write_into(folder)
    return study


class _Rounds:
    """Flies the rounds of one study. Local workers are started when first needed, and serve all rounds."""

    def __init__(self, remote: Cluster | None, workers: int, journal: Journal, meter: RunMeter) -> None:
        self._cluster = remote
        self._workers = workers
        self._journal = journal
        self._meter = meter
        self._local = ExitStack()

    def fly(self, design: Design, numbers: list[int]) -> None:
        if self._cluster is None:
            first, *numbers = numbers
            self._keep(design.row(first))  # here, so that no worker has to compile the kernels
            if not numbers:
                return
            wanted = len(numbers) + max(design.most_runs - len(design), 0)
            self._cluster = self._local.enter_context(local_cluster(min(self._workers, wanted)))
        dispatch(design, numbers, self._cluster, self._keep, self._meter.staffed)

    def close(self) -> None:
        self._local.close()

    def _keep(self, row: Row) -> None:
        self._journal.add(row)
        self._meter.advance()


def _default_folder(design: Design, manifest: dict[str, Any]) -> Path:
    name = file_name(design.baseline.setup().scenario.name)
    return Path("runs") / f"{name}-{design.kind}-{digest(json.dumps(manifest).encode())[:8]}"
