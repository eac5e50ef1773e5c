"""The command line."""

import errno
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from transcenter._util.shell import advice_to_run
from transcenter.cli import terminal
from transcenter.cli.arguments import DISTRIBUTED_TASKS, parser
from transcenter.cli.signals import whole_task
from transcenter.errors import InputError, TranscenterError
from transcenter.model.settings import SPECS
from transcenter.reading.request import Reading, Request
from transcenter.run import is_stopped
from transcenter.tasks.check import may_need_mapping
from transcenter.tasks.dispatch import perform
from transcenter.tasks.opening import read_input
from transcenter.tasks.outcome import Exit, Outcome, refuse_bad_output, refuse_bad_place
from transcenter.tasks.write_back import refuse_bad_copy, save_copy

# Python's own status for a crash is 1, which here would say that no plan exists.
_OUR_FAULT, _INTERRUPTED = 70, 130
_MAPPING_OFFER = (
    "If the data is right and was misunderstood, run transcenter mapping to say what it means."
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    terminal.tolerate_any_name()
    arguments = parser().parse_args(argv)
    try:
        others = {"mapping": _mapping, "new": _new, "addin": _addin}
        status = others.get(arguments.command, _task)(arguments)
        sys.stdout.flush()
    except TranscenterError as error:
        terminal.tell(str(error))
        return Exit.BAD_INPUT
    except MemoryError:
        terminal.tell("This problem needs more memory than the computer has free.")
        return Exit.NO_PLAN
    except KeyboardInterrupt:
        terminal.tell("Stopped.")
        return _INTERRUPTED
    except Exception as error:
        if _is_closed_pipe(error):
            # The reader has seen enough; Python must not flush into the pipe again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return Exit.DONE
        if sys.flags.dev_mode:
            raise
        terminal.tell(
            f"transcenter failed unexpectedly ({error!r}); your input is unchanged. "
            f"To see why, start it another way. {advice_to_run('-X dev -m transcenter ...')}"
        )
        return _OUR_FAULT
    return int(status)


def _is_closed_pipe(error: Exception) -> bool:
    """Windows reports it as an invalid argument, which names no file as other such errors do."""
    if not isinstance(error, OSError):
        return False
    is_invalid = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return is_invalid or isinstance(error, BrokenPipeError)


@whole_task()
def _task(arguments: Namespace) -> int:
    if arguments.output:
        refuse_bad_output(arguments.output, arguments.input)
    for output in filter(None, (arguments.output, arguments.write_back)):
        refuse_bad_place(output, arguments.mapping)
    reading, copy = _read(arguments), arguments.write_back
    if arguments.command != "check":
        _offer_mapping_if_refused(reading)
    if copy:
        refuse_bad_copy(copy, arguments.input, reading, arguments.output)
    more = {"scheduler": arguments.scheduler} if arguments.command in DISTRIBUTED_TASKS else {}
    with terminal.standard_output_diverted(), terminal.progress_bar() as progress:
        outcome = perform(arguments.command, reading, progress, **more)
    if outcome.exit == Exit.NO_PLAN and is_stopped():
        raise KeyboardInterrupt
    try:
        _show(outcome, as_json=arguments.json)
    finally:
        # A pipe that closes early must not cost the workbook.
        if arguments.output:
            subject = arguments.input.resolve().name
            replace(outcome, subject=subject).save(arguments.output, reading)
            terminal.tell(f"Wrote {arguments.output}")
        if copy and outcome.changing_cells is not None:
            save_copy(copy, reading, outcome.changing_cells)
            terminal.tell(f"Wrote {copy}")
    return outcome.exit


def _offer_mapping_if_refused(reading: Reading) -> None:
    refusal = str(InputError(reading.faults)) if may_need_mapping(reading) else ""
    if refusal and "transcenter mapping" not in refusal:
        raise InputError(f"{refusal}\n{_MAPPING_OFFER}")


def _mapping(arguments: Namespace) -> int:
    from transcenter.tasks import mapping

    if arguments.output:
        mapping.refuse_bad_mapping_file(arguments.output, arguments.input)
    outcome = mapping.run(arguments.input, _request(arguments), arguments.encoding)
    if arguments.output:
        outcome.save(arguments.output)
        terminal.tell(f"Wrote {arguments.output}")
    _show(replace(outcome, text="") if arguments.output else outcome, as_json=arguments.json)
    return outcome.exit


def _show(outcome: Outcome, *, as_json: bool) -> None:
    for warning in outcome.warnings:
        terminal.tell(f"Warning: {warning}")
    if as_json:
        terminal.print_json(outcome.json())
    elif outcome.text:
        print(outcome.text, flush=True)
    if outcome.message:
        terminal.tell(outcome.message)


def _read(arguments: Namespace) -> Reading:
    request = _request(arguments)
    if arguments.mapping and request.has_ranges:
        raise InputError("Give either --mapping or ranges such as --supply, not both.")
    return read_input(
        arguments.command,
        arguments.input,
        request,
        encoding=arguments.encoding,
        mapping_file=arguments.mapping,
    )


def _request(arguments: Namespace) -> Request:
    given = {field: getattr(arguments, field) for field in SPECS}
    return Request(
        arguments.sheet,
        arguments.supply,
        arguments.demand,
        tuple(arguments.costs),
        arguments.capacity,
        {field: value for field, value in given.items() if value is not None},
    )


def _new(arguments: Namespace) -> int:
    from transcenter import templates

    if arguments.template is None:
        width = max(map(len, templates.NAMES))
        for name in templates.NAMES:
            print(f"{name:<{width}}  {templates.TEMPLATES[name].title}")
        return Exit.DONE
    output = arguments.output or Path(f"{arguments.template}.xlsx")
    templates.create(arguments.template, output, arguments.size)
    terminal.tell(f"Wrote {output}")
    return Exit.DONE


def _addin(arguments: Namespace) -> int:
    from transcenter.excel import commands

    return commands.run(arguments.action, arguments.output)
