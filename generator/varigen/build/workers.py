"""Run one stage over many specs, on several cores where that pays, and show progress."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor, as_completed
from typing import Any, Self, TypeVar

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from varigen.errors import Refusals, SpecError

T = TypeVar("T")

_JOBS_WORTH_A_POOL = 4


class Workers:
    def __init__(self, processes: int = 1, console: Console | None = None) -> None:
        self.processes = processes
        self.console = console or Console(quiet=True)
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def run(
        self, title: str, stage: Callable[..., T], jobs: Mapping[str, tuple[Any, ...]]
    ) -> dict[str, T]:
        """The result of each job, in their order; all refusals are raised together."""
        outcomes: dict[str, T | SpecError] = {}
        live = self.console.is_terminal
        columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn())
        with Progress(*columns, console=self.console, transient=True, disable=not live) as bar:
            task = bar.add_task(title, total=len(jobs))
            for name, outcome in self._outcomes(stage, jobs):
                outcomes[name] = outcome
                bar.update(task, advance=1, description=f"{title} {name}")
                if not live and len(jobs) > 1:
                    self.console.print(f"{title} {len(outcomes)}/{len(jobs)} {name}")
        results = {name: outcomes[name] for name in jobs}
        if refusals := [error for error in results.values() if isinstance(error, SpecError)]:
            raise Refusals(*refusals)
        return results  # type: ignore[return-value]

    def _outcomes(
        self, stage: Callable[..., T], jobs: Mapping[str, tuple[Any, ...]]
    ) -> Iterator[tuple[str, T | SpecError]]:
        if self.processes == 1 or len(jobs) < _JOBS_WORTH_A_POOL:
            yield from ((name, _attempt(stage, *job)) for name, job in jobs.items())
            return
        if self._pool is None:
            context = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(self.processes, context, _leave_interrupts_to_parent)
        names = {self._pool.submit(_attempt, stage, *job): name for name, job in jobs.items()}
        yield from ((names[future], future.result()) for future in as_completed(names))


def _attempt(stage: Callable[..., T], *arguments: Any) -> T | SpecError:
    try:
        return stage(*arguments)
    except SpecError as refusal:
        return refusal


def _leave_interrupts_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
