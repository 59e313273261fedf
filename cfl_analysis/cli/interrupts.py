"""Ctrl-C: the first press unwinds the run, and the next ones do not disturb that."""

import os
import signal
import sys
import time

STATUS = 130
_SECONDS_TO_UNWIND = 1.0


class Interrupts:
    def __init__(self) -> None:
        self.is_run_over = False
        self._first: float | None = None

    @property
    def was_pressed(self) -> bool:
        return self._first is not None

    def watch(self) -> None:
        """A command that was started with Ctrl-C ignored goes on ignoring it."""
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._on_press)
            sys.unraisablehook = self._on_unraisable

    def _on_press(self, number: int, frame: object) -> None:
        if self._first is None:
            self._first = time.monotonic()
            if not self.is_run_over:
                raise KeyboardInterrupt
        elif time.monotonic() - self._first > _SECONDS_TO_UNWIND:
            os._exit(STATUS)

    def _on_unraisable(self, event: "sys.UnraisableHookArgs") -> None:
        """In a finaliser or a weak reference's callback, Python would print it and go on."""
        if issubclass(event.exc_type, KeyboardInterrupt):
            os._exit(STATUS)
        if not self.was_pressed:
            sys.__unraisablehook__(event)


interrupts = Interrupts()
