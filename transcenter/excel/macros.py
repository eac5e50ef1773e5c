"""What the ribbon's buttons run. The add-in starts Python and calls `press`."""

from typing import Any

from transcenter.errors import TranscenterError
from transcenter.excel import application, failures, stopping

# Select ranges solves, once its VBA has stored them.
AFTER_RANGES = "solve-ranges"
TASKS = (
    "solve",
    AFTER_RANGES,
    "check",
    "compare",
    "centers",
    "simulate",
    "scenarios",
    "size",
    "locate",
)
STOPPED = "Stopped at your request. The result sheets show what was found by then."
REPORT_STOPPED = "Stopped at your request. The report shows what was found by then."


def press(
    action: str, book_name_hex: str, method: str = "", solver: str = "", results: str = ""
) -> None:
    """`action` is the button's tag. An empty choice leaves that setting to the workbook."""
    folder = application.own_folder()
    if action == "stop" and application.is_running():
        # Before any call to Excel, which may be busy.
        application.leave_quietly()
        stopping.ask_to_stop(folder)
        return
    book = application.calling_book(bytes.fromhex(book_name_hex).decode("utf-16-be"))
    app, choices = book.app, {"method": method, "solver": solver, "results": results}
    can_stop = action in TASKS or action == "report"
    status_bar = application.StatusBar(app, stopping.hint(app) if can_stop else "")
    is_done = False
    try:
        with application.only_run():
            application.put_back_after_last_run(app)
            message = _act(action, app, book, choices, status_bar)
        is_done = True
    except Exception as error:
        message = str(error)
        if not isinstance(error, TranscenterError):
            message = failures.explain(error, folder / "last-error.txt")
        message = "\n\n".join([message, *getattr(error, "__notes__", [])])
    finally:
        status_bar.clear()
    if message:
        application.tell(app, message, "info" if is_done and action == "report" else "critical")


def _act(
    action: str, app: Any, book: Any, choices: dict[str, str], progress: application.StatusBar
) -> str:
    """Do the work, and return what the user must be told, if anything.

    The imports are here so that each button waits only for what it needs.
    """
    if action == "stop":
        return f"Nothing is running. During a run, {stopping.hint(app)}."
    if action in TASKS:
        return _work(action, app, book, choices, progress)
    if action == "report":
        return _report(app, book, choices, progress)
    if action == "mapping":
        from transcenter.excel.mapping_sheet import map_columns

        return map_columns(book, progress)
    from transcenter.excel import guide, new_workbook, self_test

    if action == "help":
        new_workbook.draw_on_first_sheet(new_workbook.blank(app), guide.page())
        return ""
    if action == "self-test":
        return self_test.run(app, progress)
    return new_workbook.from_template(app, action.removeprefix("new:"))


def _report(app: Any, book: Any, choices: dict[str, str], progress: application.StatusBar) -> str:
    with stopping.watching(app, application.own_folder()) as stopped:
        from transcenter.excel.web_report import show_report, write_report

        path = write_report(book, choices, progress)
    message = show_report(path)
    return f"{REPORT_STOPPED}\n\n{message}" if stopped.is_set() else message


def _work(
    action: str, app: Any, book: Any, choices: dict[str, str], progress: application.StatusBar
) -> str:
    has_new_ranges = action == AFTER_RANGES
    task = "solve" if has_new_ranges else action
    filling = None
    try:
        with stopping.watching(app, application.own_folder()) as stopped:
            from transcenter.excel.filling import PlanFilling
            from transcenter.excel.workbook_task import run_task

            filling = PlanFilling()
            message = run_task(
                task, book, choices, progress, filling, has_new_ranges=has_new_ranges
            )
        progress.clear()
        # Not while watching: a key pressed in the dialog stops nothing.
        return filling.settle(f"{STOPPED}\n\n{message}".strip() if stopped.is_set() else message)
    except Exception as error:
        # The user has not agreed to keep the plan.
        if filling and (trouble := filling.take_out()):
            error.add_note(trouble)
        raise
