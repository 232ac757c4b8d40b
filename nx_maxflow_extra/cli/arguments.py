"""The command's flags."""

import argparse
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NoReturn

from ..engines.algorithms import ALGORITHMS, taking
from ..files.settings import FORMATS, checked
from .status import Failure, Status
from .terminal import PROGRAM, output

_STATUSES = (
    "exit status: 0 solved, 1 out of memory or internal error, 2 wrong usage, 3 bad input, "
    "4 infeasible, 5 unbounded, 6 a check failed, 7 cannot write, 130 interrupted, 141 broken pipe"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Failure(Status.USAGE, f"{message} (see {self.prog} --help)")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import PackageNotFoundError, version

        try:
            number = version("nx-maxflow-extra")
        except PackageNotFoundError:
            number = "(not installed)"
        output([f"{PROGRAM} {number}\n"])
        parser.exit()


def as_flag(name: str, value: object = None) -> str:
    """Word an option for messages, as it is typed on the command line."""
    if name == "unmet_costs":
        return "a column 'penalty' in the table of nodes"
    flag = "--" + name.replace("_", "-")
    if name == "header" and isinstance(value, bool):
        value = "yes" if value else "no"
    if value is None or value is True:
        return flag
    return f"{flag} {value if re.fullmatch('[A-Za-z0-9_.-]{1,30}', str(value)) else repr(value)}"


def _seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]*)?|\.[0-9]+", text) or not float(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return float(text)


def _positive(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text) or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def _tolerance(text: str) -> Decimal:
    number = r"(?:[0-9]{1,30}\.?|[0-9]{0,30}\.[0-9]{1,30})(?:[eE]-[0-9]{1,3})?"
    if not re.fullmatch(number, text) or Decimal(text) > 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a share such as 0.001 or 1e-6")
    return Decimal(text)


def _setting(name: str) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            return checked(name, text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def _add_problem(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a network in any --format, maybe compressed; - for stdin")
    for role in "source", "sink":
        add(f"--{role}", action="append", metavar="NODE", help=f"the {role}; repeat for several")
    add("--demands", metavar="FILE", help="a table of supplies or demands: find the least cost")
    add("--nodes", metavar="FILE", help="a table of nodes' bounds and costs, with no demands")
    add("--trees", metavar="NAME", help=f"the dynamic trees of {', '.join(taking('trees'))}")
    add("--json", action="store_true", help="print one JSON object")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--undirected", action="store_true", help="let each edge carry flow either way")
    add("--directed", action="store_true", help="make each edge one-way, whatever the file says")

    group = parser.add_argument_group("reading")

    def setting(name: str, metavar: str, meaning: str) -> None:
        group.add_argument(as_flag(name), type=_setting(name), metavar=metavar, help=meaning)

    setting("format", "NAME", f"{', '.join(FORMATS)}; default: detected")
    setting("from_column", "NAME", "a name in the header, or a number from 1")
    setting("to_column", "NAME", "likewise")
    setting("capacity_column", "NAME", "likewise, or an attribute of the edges")
    setting("direction_column", "NAME", "the column that says which edges are undirected")
    setting("cost_column", "NAME", "the cost of a unit; with terminals, find the cheapest")
    setting("lower_column", "NAME", "the least flow; none, here and above, reads no such column")
    setting("node_column", "NAME", "in the table of --demands or --nodes, the nodes")
    setting("supply_column", "NAME", "there, what each node sends")
    setting("demand_column", "NAME", "there, what each node receives")
    setting("node_capacity_column", "NAME", "there, the most that may pass through each node")
    setting("node_lower_column", "NAME", "there, the least that must")
    setting("node_cost_column", "NAME", "there, the cost of each unit that does")
    setting("penalty_column", "NAME", "there, the cost of each unit left unmet or unsent")
    setting("sheet", "NAME", "in a workbook, the sheet of edges")
    setting("node_sheet", "NAME", "in a workbook, the sheet of nodes")
    group.add_argument("--unit-capacities", action="store_true", help="make each capacity 1")
    setting("empty_capacity", "{infinite,zero}", "what an empty capacity means")
    setting("no_limit", "VALUE", "a capacity that means no limit, such as -1")
    setting("header", "{yes,no}", "whether the first row is a header; default: detected")
    setting("delimiter", "CHAR", "default: detected")
    setting("decimal", "{point,comma}", "the decimal mark")
    setting("node_names", "NAME", "in a graph's file, id or the attribute that names nodes")
    group.add_argument("--through-zones", action="store_true", help="ignore TNTP's FIRST THRU NODE")
    setting("encoding", "NAME", "such as cp1250 or shift_jis")
    setting("max_size", "SIZE", "how far a compressed file may expand")


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        PROGRAM,
        description="Solve a maximum-flow or minimum-cost flow problem from a file, exactly.",
        epilog=_STATUSES,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name, help=summary, description=summary, epilog=_STATUSES, allow_abbrev=False
        )
        _add_problem(added)
        return added

    solve = command("solve", "print the maximum flow and its bottleneck, or the least cost")
    add = solve.add_argument_group("solving").add_argument
    add("--global-cut", action="store_true", help="find the least cut between any two nodes")
    algorithms = ["auto", *ALGORITHMS]
    add("--algorithm", choices=algorithms, default="auto", metavar="NAME", help="%(choices)s")
    add("--pivot-rule", metavar="NAME", help="the rule of network_simplex")
    add("--tolerance", type=_tolerance, metavar="SHARE", help="how far supply may miss demand")
    add("--partial", action="store_true", help="deliver what can be, and list what is unmet")
    add("--verify", action="store_true", help="check the invariants, and print a report")
    add("--verify-every", type=_positive, metavar="N", help="verify one operation in N")
    add = solve.add_argument_group("writing").add_argument
    add("--flows", metavar="FILE", help="write each edge's flow: .csv, .tsv, .sol, or - for stdout")
    add("--paths", action="store_true", help="list the paths that the flow takes")
    add("--plot", metavar="FILE", help="draw the flow and the cut: .png, .svg or .pdf")
    add("--trace", metavar="FILE", help="write a page that shows the algorithm step by step: .html")
    add("--coordinates", metavar="FILE", help="a table of nodes with x and y, for either")

    compare = command("compare", "time every algorithm, and networkx's, on one file")
    compare.add_argument(
        "--time-limit", type=_seconds, default=10.0, metavar="SECONDS", help="for each; default 10"
    )
    return parser.parse_args(argv)
