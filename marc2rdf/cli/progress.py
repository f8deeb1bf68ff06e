"""The progress bar of a run, a harvest or a load."""

import time
from contextlib import suppress
from typing import Any

_REDRAW = 0.1  # seconds


class Bar:
    """Is drawn on standard error, from the first call of `show` until `close`.

    `column` names one of rich's columns, to add to the usual ones. `auto_refresh` starts a thread,
    after which workers cannot be forked.
    """

    def __init__(self, column: str = "", auto_refresh: bool = False) -> None:
        self._column, self._auto_refresh = column, auto_refresh
        self._bar: Any = None
        self._drawn = 0.0

    def show(self, phase: str, done: int, size: int | None) -> None:
        if self._bar and time.monotonic() < self._drawn + _REDRAW:
            return
        with suppress(OSError):  # a terminal that has gone must not stop the work
            if not self._bar:
                self._start(phase, size)
            [task] = self._bar.task_ids
            self._bar.update(task, description=phase, completed=done, total=size, refresh=True)
            self._drawn = time.monotonic()

    def show_until_done(self, phase: str, done: int, size: int) -> None:
        """Show nothing between one phase and the next."""
        if done < size:
            self.show(phase, done, size)
        else:
            self.close()

    def close(self) -> None:
        bar, self._bar = self._bar, None
        if bar:
            with suppress(OSError):
                bar.stop()

    def _start(self, phase: str, size: int | None) -> None:
        from rich import console, progress

        self._bar = progress.Progress(
            *progress.Progress.get_default_columns(),
            *([getattr(progress, self._column)()] if self._column else []),
            console=console.Console(stderr=True),
            auto_refresh=self._auto_refresh,
            transient=True,
            redirect_stdout=False,
        )
        self._bar.add_task(phase, total=size)
        self._bar.start()
