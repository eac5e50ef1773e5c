"""The commands and their flags."""

import argparse
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from transcenter import __version__
from transcenter.model.settings import SPECS, Spec

# Each is a module of `transcenter.tasks`.
TASKS = {
    "solve": "find the throughputs and the cheapest plan",
    "check": "show what was read, from which cells, and every fault",
    "compare": "run every method that applies: cost, gap, time",
    "centers": "show the cost against the number of open centers",
    "simulate": "draw costs and demands, to see how large each center should be",
    "scenarios": "compare the cases of the Scenarios table",
    "size": "choose openings, sizes and capacities once, for all scenarios or draws",
    "locate": "find where to build new centers, anywhere on the map",
}
DISTRIBUTED_TASKS = ("simulate", "scenarios")


def parser() -> argparse.ArgumentParser:
    # An abbreviation that works today could be made ambiguous by any new flag.
    top = argparse.ArgumentParser(
        prog="transcenter",
        description="Center throughputs and cheapest shipping plans, from a workbook.",
        epilog="Try: transcenter new paper_example, then transcenter solve paper_example.xlsx",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"transcenter {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, about: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=about, description=about, allow_abbrev=False)

    for name, about in TASKS.items():
        _add_task_arguments(command(name, about), name)

    _add_mapping_arguments(command("mapping", "propose what the data means, for you to correct"))

    new = command("new", "make a workbook from a template; without one, list them")
    new.add_argument("template", nargs="?", metavar="TEMPLATE")
    new.add_argument("output", nargs="?", type=Path, metavar="OUT.xlsx")
    new.add_argument(
        "--size", metavar="5x3x12", help="an empty one: suppliers x centers x consumers"
    )

    addin = command("addin", "build, install, remove or diagnose the Excel add-in")
    addin.add_argument("action", choices=("build", "install", "uninstall", "status"))
    addin.add_argument("output", nargs="?", type=Path, metavar="OUT.xlam", help="for build")
    return top


def _add_mapping_arguments(task: argparse.ArgumentParser) -> None:
    _add_input_and_output(task, "FILE", "save it as a new .xlsx or .csv file")
    _add_ranges_and_settings(task)


def _add_input_and_output(task: argparse.ArgumentParser, output: str, about: str) -> None:
    task.usage = f"%(prog)s INPUT [-o {output}] [--json] [options]"
    task.add_argument(
        "input", type=Path, metavar="INPUT", help="xlsx, xlsm, xls, ods, csv or a folder of these"
    )
    task.add_argument("-o", "--output", type=Path, metavar=output, help=about)
    task.add_argument("--json", action="store_true", help="print one JSON object")
    task.add_argument(
        "--encoding", metavar="NAME", help="the encoding of CSV files, such as cp1250 or gbk"
    )


def _add_task_arguments(task: argparse.ArgumentParser, name: str) -> None:
    _add_input_and_output(task, "OUT.xlsx", "write a results workbook, or as OUT.html a web page")
    task.add_argument(
        "--mapping", type=Path, metavar="FILE", help="read by this Mapping, and guess nothing"
    )
    task.set_defaults(write_back=None)
    if name == "solve":
        about = "save a copy of the input with the plan in Solver's changing cells"
        task.add_argument("--write-back", type=Path, metavar="COPY.xlsx", help=about)
    if name == "locate":
        task.usage = "%(prog)s INPUT [--centers N] [-o OUT.xlsx] [--json] [options]"
        task.add_argument("--centers", dest="new_centers", **_flag(SPECS["new_centers"]))
    if name in DISTRIBUTED_TASKS:
        task.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    _add_ranges_and_settings(task)


def _add_ranges_and_settings(task: argparse.ArgumentParser) -> None:
    ranges = task.add_argument_group(
        "your own layout", "A RANGE is B4:D6, Model!B4:D6 or a defined name."
    )
    ranges.add_argument("--sheet", metavar="NAME", help="the sheet that holds the model")
    ranges.add_argument("--supply", metavar="RANGE", help="the supplies")
    ranges.add_argument("--demand", metavar="RANGE", help="the demands")
    ranges.add_argument(
        "--costs", metavar="RANGE", nargs="+", action="extend", default=[], help="one for each leg"
    )
    ranges.add_argument("--capacity", metavar="RANGE", help="the centers' capacities")

    settings = task.add_argument_group(
        "settings", "A flag wins over the workbook's Settings table."
    )
    for field, spec in SPECS.items():
        settings.add_argument(spec.flag, dest=field, **_flag(spec))


def _flag(spec: Spec) -> dict[str, Any]:
    if spec.kind == "switch":
        return {"help": spec.help, "action": argparse.BooleanOptionalAction}
    if spec.kind == "choice":
        about = f"{spec.help}: {', '.join(spec.choices)}"
        return {"help": about, "type": str.lower, "choices": spec.choices, "metavar": "NAME"}
    many = {"nargs": "+"} if spec.kind == "numbers" else {}
    return {"help": spec.help, "type": _number(spec), "metavar": "N", **many}


def _number(spec: Spec) -> Callable[[str], float]:
    def parse(text: str) -> float:
        digits = text.removesuffix("%") if spec.kind in ("percent", "probability") else text
        try:
            exact = Decimal(digits)
            value = float(exact / 100 if spec.kind == "probability" and digits != text else exact)
        except (InvalidOperation, ValueError):
            raise argparse.ArgumentTypeError(f"'{text}' is not a number") from None
        if spec.kind == "whole" and value.is_integer():
            value = int(exact)
        if objection := spec.objection(value):
            raise argparse.ArgumentTypeError(objection)
        return value

    return parse
