"""Runs the benchmarks one after another, and prints the tables of docs/performance.md."""

import argparse
import io
import sys
import time
import traceback
from importlib import import_module
from pathlib import Path

from benchmarks.options import Options
from benchmarks.tables import machine, markdown, with_table

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
NAMES = (
    *("flows", "minplus", "command", "solver_sheet", "methods", "centers", "published"),
    *("products", "sweep", "periods", "sizes", "service", "lane_costs", "sizing", "siting"),
    *("simulation", "history"),
)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}")
    parser.add_argument("--quick", action="store_true", help="only the smallest case of each")
    parser.add_argument("--seconds", type=float, default=Options.seconds, help="for each search")
    parser.add_argument("--published", type=Path, metavar="FOLDER", help="of published cases")
    parser.add_argument("--write", action="store_true", help="put the tables into the page")
    given = parser.parse_args(arguments)
    if unknown := [name for name in given.names if name not in NAMES]:
        parser.error(f"there is no benchmark {unknown[0]}; choose from {', '.join(NAMES)}")
    if given.published and not given.published.is_dir():
        parser.error(f"there is no folder {given.published}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)
    options = Options(given.quick, given.seconds, given.published)
    tables, failed = {"machine": f"{machine()} {options}"}, []
    print(tables["machine"])
    for name in given.names or NAMES:
        try:
            if (table := run(name, options)) and given.write:
                write(tables | {name: table})
        except Exception:
            traceback.print_exc()
            failed.append(name)
    if failed:
        print(f"Failed, and left as they were: {', '.join(failed)}.", file=sys.stderr)
    return int(bool(failed))


def run(name: str, options: Options) -> str:
    rows, start = [], time.perf_counter()
    for row in import_module(f"benchmarks.{name}").rows(options):
        print(f"{name}: {'; '.join(row.values())}", file=sys.stderr)
        rows.append(row)
    table = markdown(rows)
    print(f"\n{name}, in {time.perf_counter() - start:.0f} s:\n\n{table or 'No case was run.'}")
    return table


def write(tables: dict[str, str]) -> None:
    page = PAGE.read_text(encoding="utf-8")
    for name, table in tables.items():
        page = with_table(page, name, table)
    PAGE.write_text(page, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    sys.exit(main())
