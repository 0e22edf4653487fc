"""Stop on Ctrl-C or a scheduler's signal by unwinding, which removes drafts and workers."""

from __future__ import annotations

import signal
import sys
import threading
import warnings

_received: list[int] = []
_is_unwinding = False


class Stopped(BaseException):
    """A signal arrived. It is no `Exception`, so nothing takes it for a failure to retry."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.is_handled = False

    def __del__(self) -> None:
        """Send the signal again if this was dropped, as it is in a compiler's many callbacks."""
        global _is_unwinding
        if not self.is_handled and not sys.is_finalizing():
            timer = threading.Timer(0.01, signal.raise_signal, [self.number])
            timer.daemon = True
            timer.start()
            _is_unwinding = False


def _stop(number: int, frame: object) -> None:
    global _is_unwinding
    _received.append(number)
    if not _is_unwinding:  # `timeout` signals twice, and the second must not stop the tidying.
        _is_unwinding = True
        warnings.simplefilter("ignore")  # joblib would complain of the cancelled tasks.
        raise Stopped(number)


def stop_if_signalled() -> None:
    """Make sure that a command does not succeed after a signal, whatever became of its error."""
    global _is_unwinding
    if _received:
        _is_unwinding = True
        raise Stopped(_received[0])


def unwind_on_signals() -> None:
    report = sys.unraisablehook

    def report_others(dropped: sys.UnraisableHookArgs) -> None:
        if not isinstance(dropped.exc_value, Stopped):
            report(dropped)

    sys.unraisablehook = report_others
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        # A signal that is ignored stays so, as SIGHUP is under `nohup`.
        if number and signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
            signal.signal(number, _stop)


def settle(stop: Stopped) -> None:
    """Take note that the signal has been acted on, and ignore any that follows."""
    stop.is_handled = True
    signal.signal(stop.number, signal.SIG_IGN)
