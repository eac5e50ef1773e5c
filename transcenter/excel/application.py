"""The running Excel: finding the caller, the status bar, and settings that must be put back."""

import atexit
import contextlib
import functools
import json
import sys
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import xlwings as xw

from transcenter.errors import InputError
from transcenter.excel.addin.locations import FILE_NAME
from transcenter.excel.failures import is_busy

SECONDS_BETWEEN_UPDATES = 0.25
# A message box has no scroll bar.
LONGEST_MESSAGE = 900
# No redrawing, prompts, event macros or recalculation.
QUIET = {
    "screen_updating": False,
    "display_alerts": False,
    "enable_events": False,
    "calculation": "manual",
}
# How often to put a setting back while Excel is busy, and the seconds between two attempts.
ATTEMPTS, PAUSE = 5, 1.0


def own_folder() -> Path:
    return Path.home() / ".transcenter"


def leave_quietly() -> None:
    """On macOS xlwings would at exit run whichever macro is called CleanUp, even a user's own."""
    atexit.unregister(xw._xlmac.cleanup)


def calling_book(name: str) -> Any:
    """The workbook whose button was pressed. Its path, which may be a web address, is not used."""
    if any(argument.startswith("--hwnd=") for argument in sys.argv):
        # At exit xlwings would kill every Excel that has no window, whoever started it.
        atexit.unregister(xw._xlwindows.cleanup)
        # The caller is the add-in itself, which tells one Excel from another.
        return xw.Book.caller().app.books[name]
    leave_quietly()
    for app in xw.apps:
        atexit.register(app.macro(f"'{FILE_NAME}'!CleanUp"))
        if name in app.books:
            return app.books[name]
    raise InputError(f"The workbook {name} is no longer open.")


def tell(app: Any, message: str, mode: Literal["critical", "info"] = "critical") -> None:
    app.alert(shortened(message), "Transcenter", mode=mode)


def shortened(message: str) -> str:
    return message if len(message) <= LONGEST_MESSAGE else message[:LONGEST_MESSAGE] + "…"


@dataclass
class StatusBar:
    """A progress callback."""

    app: Any
    hint: str = ""
    shown_at: float = -SECONDS_BETWEEN_UPDATES
    # At first it may hold the words of the button's VBA.
    is_shown: bool = True

    def __call__(self, text: str, share: float | None) -> None:
        now = time.monotonic()
        # A COM object belongs to the thread that made it.
        is_ours = threading.current_thread() is threading.main_thread()
        if is_ours and now - self.shown_at >= SECONDS_BETWEEN_UPDATES:
            self.shown_at = now
            done = "" if share is None else f" ({share:.0%})"
            self._show(f"Transcenter: {text[:200]}{done}" + (self.hint and f"; {self.hint}"))

    def clear(self) -> None:
        if self.is_shown:
            self._show(False)

    def _show(self, value: str | bool) -> None:
        with contextlib.suppress(Exception):
            self.app.status_bar = value
            self.is_shown = bool(value)


def bring_up_to_date(app: Any) -> None:
    """Under manual calculation, formulas may show values that no longer follow from the inputs."""
    if app.calculation == "manual":
        app.calculate()


@contextlib.contextmanager
def held_still(app: Any) -> Iterator[None]:
    """Excel is `QUIET`. Its settings wait in a file, so that they outlive a run that is killed."""
    before = _settings_to_put_back(app) or {setting: getattr(app, setting) for setting in QUIET}
    with contextlib.suppress(OSError):
        own_folder().mkdir(parents=True, exist_ok=True)
        _settings_file(app).write_text(json.dumps(before), encoding="ascii")
    try:
        for setting, value in QUIET.items():
            setattr(app, setting, value)
        yield
    finally:
        _put_back(app, before)
    if before["calculation"] == "manual":
        app.calculate()


def put_back_after_last_run(app: Any) -> None:
    if before := _settings_to_put_back(app):
        _put_back(app, before)


def _settings_file(app: Any) -> Path:
    """One for each Excel process: a new Excel starts with settings of its own."""
    return own_folder() / f"settings-of-excel-{app.pid}.json"


def _settings_to_put_back(app: Any) -> dict[str, object]:
    # On Windows the button's VBA does it.
    with contextlib.suppress(OSError, ValueError):
        if app.hwnd is None:
            return dict(json.loads(_settings_file(app).read_text("ascii")))
    return {}


def _put_back(app: Any, before: dict[str, object]) -> None:
    """Each setting, even if another cannot be."""
    done = [persist(functools.partial(setattr, app, *item)) for item in reversed(before.items())]
    if not all(done):
        raise InputError(
            "Excel would not take its settings back, so formulas may not recalculate and event "
            "macros may not run. Press any Transcenter button to put them back."
        )
    with contextlib.suppress(OSError):
        _settings_file(app).unlink()


def persist(call: Callable[[], None]) -> bool:
    """Whether `call` worked, which is tried again while Excel is busy."""
    for _ in range(ATTEMPTS):
        try:
            call()
        except Exception as error:
            if not is_busy(error):
                break
            time.sleep(PAUSE)
        else:
            return True
    return False


@contextlib.contextmanager
def only_run() -> Iterator[None]:
    """On macOS Excel does not wait for Python, so a second press would write over the first."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    own_folder().mkdir(parents=True, exist_ok=True)
    with (own_folder() / "running.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("Transcenter is still working. Wait for it, or press Stop.") from None
        yield


def is_running() -> bool:
    try:
        with only_run():
            return False
    except InputError:
        return True
