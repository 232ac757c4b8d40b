"""Gives columns and attributes their roles: the one decision that all readers share.

A flag decides; else a sure name; else a guess, with a warning. A tie is refused. What is left
unread gets a warning if it looks as if it could change the answer.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice

from ...model.exact import show
from ...model.options import option
from ..model import NO_COLUMN, Options
from ..text.numerals import is_number
from ..text.source import Source
from . import roles

ENDS = ("from", "to")
# The cells that show whether a column holds numbers.
SAMPLE_ROWS = 100
NOUNS = {"lower": "lower bound", "node_lower": "lower bound", "node_capacity": "capacity"}
NOUNS |= {"node_cost": "cost"}


@dataclass
class Chooser:
    """Chooses among `width` columns. `names` is empty where there is no header.

    `cells` gives a column's first cells. A graph's attributes are never taken by position.
    """

    source: Source
    options: Options
    line: int | None
    names: list[str]
    width: int
    cells: Callable[[int], Iterable[str]] = lambda _: ()
    by_position: bool = True
    chosen: dict[str, int] = field(default_factory=dict)
    guessed: list[str] = field(default_factory=list)

    def label(self, column: int) -> str | int:
        return (self.names[column] if self.names else "") or column + 1

    def labels(self) -> dict[str, str | int]:
        order = sorted(self.chosen, key=lambda role: (*ENDS, "node", "capacity", role).index(role))
        return {role: self.label(self.chosen[role]) for role in order}

    def shown(self, column: int) -> str:
        label = self.label(column)
        return f"column {label}" if isinstance(label, int) else show(label)

    def listing(self) -> str:
        if not self.by_position:
            return "the attributes " + (", ".join(map(show, self.names[:20])) or "(none at all)")
        if not self.names:
            return f"the columns 1 to {self.width} (there is no header)"
        return "the columns " + ", ".join(map(show, self.names[: min(self.width, 20)]))

    def error(self, message: str) -> Exception:
        return self.source.error(message, self.line)

    def free(self) -> list[int]:
        taken = set(self.chosen.values())
        named = (i for i in range(self.width) if not self.names or self.names[i])
        return [i for i in named if i not in taken]

    def has_numbers(self, column: int) -> bool:
        cells = [*islice(filter(None, self.cells(column)), SAMPLE_ROWS)]
        return not cells or any(is_number(c) or c == self.options.no_limit for c in cells)

    def is_open(self, role: str) -> bool:
        return role not in self.chosen and self.options.column(role) is None

    def take(self, role: str, found: list[int], is_guess: bool = False) -> None:
        if len(found) > 1:
            place = " (column {})" * self.by_position
            choices = " or ".join(
                self.shown(i) + place.format(i + 1) * bool(self.names and self.names[i])
                for i in found[:5]
            )
            raise self.error(f"{choices} could be {role!r}; choose with {column_option(role)}")
        for other, column in self.chosen.items():
            if [column] == found:
                raise self.error(f"{other} and {role} must be two different columns")
        if found:
            self.chosen[role] = found[0]
            self.guessed += [role] * is_guess

    def take_flags(self, *wanted: str) -> None:
        flags = {role: flag for role in wanted if (flag := self.options.column(role)) is not None}
        for role, flag in flags.items():
            found = roles.flagged(self.names, flag)
            # Columns count from 1, so beside a 0 the other numbers are names too.
            by_name = not self.by_position or (found and "0" in flags.values() and flag[0] != "#")
            if not by_name and (number := position(flag, self.width)) is not None:
                if len(found) == 1 and found != [number] and not flag.startswith("#"):
                    raise self.error(
                        f"{column_option(role, flag)} could be the column of that name or of that "
                        f"number; give {column_option(role, f'#{found[0] + 1}')} or '#{flag}'"
                    )
                found = [number]
            if not found and (flag != NO_COLUMN or role in (*ENDS, "node")):
                raise self.error(f"{column_option(role, flag)} is not among {self.listing()}")
            self.take(role, found)

    def take_named(self, role: str, worst: int = roles.RARER, needed: bool = False) -> None:
        """Take the best name down to the rank `worst`. Text is passed over, unless `needed`."""
        if not self.names or not self.is_open(role):
            return
        ranks = {i: roles.rank_of(self.names[i], role) for i in self.free()}
        named = [i for i, rank in ranks.items() if rank is not None and rank <= worst]
        sure = [i for i in named if roles.is_sure(self.names[i], role)]
        able = [*filter(self.has_numbers, named)]
        if roles.LAST_RESORT in ranks.values():  # It has the word capacity, which a weight lacks.
            able = [i for i in able if not roles.is_weight(self.names[i])]
        if needed and not set(able) & set(sure):
            able += sure  # Its first cell is then reported, and no worse name takes its place.
        if found := roles.best_named(self.names, role, able):
            is_usual = role == "cost" and roles.is_weight(self.names[found[0]])
            self.take(role, found, found[0] not in sure and not is_usual)

    def take_ends(self) -> None:
        """Take one pair of names, or the partner of the end that a flag has named."""
        given = [self.chosen[role] for role in ENDS if role in self.chosen]
        others = set(self.chosen.values()).difference(given)
        pairs = [p for p in roles.pairs(self.names) if not others.intersection(p[1:])]
        if len(given) == 1:
            partners = {p.tail + p.head - given[0] for p in pairs if given[0] in p[1:]}
            self.take("to" if "from" in self.chosen else "from", sorted(partners))
        elif pairs and not given:
            self._take_best(pairs)
        paired = {column for pair in pairs for column in pair[1:]}
        # pandas leaves the two levels of an index unnamed.
        is_index = self.names[:2] == ["", ""] and all(any(self.cells(i)) for i in (0, 1))
        for side, role in enumerate(ENDS):
            able = set(self.free()) - paired
            names = [name * (i in able) for i, name in enumerate(self.names)]
            lone = roles.lone_ends(names, side) or [side] * is_index
            if role not in self.chosen and len(lone) == 1:
                self.take(role, lone, is_guess=True)

    def _take_best(self, pairs: list[roles.Pair]) -> None:
        best = pairs[0]
        # The letters u and v are ends, unless words say that other columns are.
        reach = 1 if roles.key(self.names[best.tail]) == "u" else best.rank
        rivals = [pair for pair in pairs if pair.rank <= reach]
        sure = [roles.lone_ends(self.names, side, surely=True) for side in (0, 1)]
        if best.rank and all(sure) and (sure[0][0], sure[1][0]) not in [p[1:] for p in pairs]:
            rivals.append(roles.Pair(0, sure[0][0], sure[1][0]))
        if len(rivals) > 1:
            choices = ", or ".join(f"{self.shown(t)} and {self.shown(h)}" for _, t, h in rivals[:4])
            raise self.error(
                f"the ends could be {choices}; "
                f"choose with {option('from_column')} and {option('to_column')}"
            )
        for role, column in zip(ENDS, best[1:], strict=True):
            self.take(role, [column], best.rank >= roles.ANY_WORD)

    def wants_costs(self) -> bool:
        """With only the lower bounds named, costs are read if there are any."""
        options, names = self.options, self.names
        if options.with_costs or options.with_terminals or options.column("cost"):
            return options.with_costs
        costs, capacities = (roles.best_named(names, role) for role in ("cost", "capacity"))
        return options.lower_column not in (None, NO_COLUMN) and costs not in ([], capacities)

    def take_numbers(self, with_costs: bool) -> None:
        """Take the capacity and the lower bound of the edges, and their cost if it is wanted."""
        if with_costs:
            self.take_named("cost", roles.ANY_WORD, needed=True)
        # Alone, `capacity_min` is a plan's lower bound, but `Capacity (min)` may have a unit.
        if with_costs and not any("(min)" in name.lower() for name in self.names):
            self.take_named("lower")
        if not self.options.unit_capacities:
            self.take_named("capacity", roles.LAST_RESORT, needed=True)
        elif not with_costs:
            return  # Paths are being counted, so the file's amounts mean nothing.
        # `min` may be minutes and `lb` pounds, but hardly beside `max` or in a table of costs.
        has_max = any(roles.key(name) in ("max", "ub") for name in self.names)
        if has_max or (with_costs and self.by_position):
            self.take_named("lower", roles.VAGUE)
        self.take_named("lower", roles.ANY_WORD if with_costs else roles.RARER)

    def take_rest(self, wanted: list[str]) -> None:
        """Give the roles that are left the columns that are left, if there is no choice."""
        missing, free = [role for role in wanted if role not in self.chosen], self.free()
        guesses = dict(zip(missing, free, strict=False))
        named = {role: self.names[column] for role, column in guesses.items() if self.names}
        if missing and (
            len(free) != len(missing)
            or not roles.may_be_capacity(named.get("capacity", ""))
            or roles.rank_of(named.get("cost", ""), "capacity") is not None
        ):
            flags = " and ".join(map(column_option, missing))
            message = f"give {flags} to choose among {self.listing()}"
            if "capacity" in missing:
                message += (
                    f", or {option('unit_capacities', True)} to give each edge a capacity of 1"
                )
            raise self.error(message)
        self.chosen |= guesses
        self.guessed += guesses

    def announce(self, *bearing: str) -> None:
        """Warn of guesses, and of unread columns that look as if they had a role in `bearing`."""
        if guessed := sorted(self.guessed, key=self.chosen.__getitem__):
            guesses = ", ".join(f"{self.shown(self.chosen[role])} as {role}" for role in guessed)
            flags = ", ".join(map(column_option, guessed))
            cause = "" if self.names else "there is no header; "
            self.source.warn(f"{cause}taking {guesses} (choose with {flags})", self.line)
        unread: dict[str, list[str]] = {}
        for column in self.free() if self.names else ():
            name = self.names[column]
            like = [role for role in bearing if roles.looks_like(name, role)]
            like.sort(key=lambda role: roles.rank_of(name, role) is None)
            if like and self.options.column(like[0]) is None and self.has_numbers(column):
                unread.setdefault(like[0], []).append(show(name))
        for role, shown in unread.items():
            kind = NOUNS.get(role, role)
            self.source.warn(
                f"not reading {', '.join(shown[:10])} as a {kind}; "
                f"{column_option(role)} names the column to read, or {NO_COLUMN}",
                self.line,
            )

    def announce_edges(self) -> None:
        self.announce("lower", "cost", *["capacity"] * (not self.options.unit_capacities))


def column_option(role: str, value: str | None = None) -> str:
    return option(f"{role}_column", value)


def position(flag: str, width: int) -> int | None:
    """Return the column that a flag such as 3 or #3 counts to, if there is one."""
    number = re.fullmatch(r"#?([0-9]{1,6})", flag)
    return int(number[1]) - 1 if number and 1 <= int(number[1]) <= width else None


def choose_edge_columns(chooser: Chooser) -> None:
    options, with_costs = chooser.options, chooser.wants_costs()
    chooser.take_flags(*ENDS, "capacity", "direction", "cost", "lower")
    chooser.take_ends()
    chooser.take_numbers(with_costs)
    wanted = [*ENDS]
    if options.unit_capacities:
        # As in any edge list, a third column that has no name is the weight.
        wanted += ["weight"] * (not chooser.names and not with_costs and len(chooser.free()) == 3)
    elif chooser.is_open("capacity") and not with_costs:
        wanted.append("capacity")
    elif chooser.is_open("capacity") and options.empty_capacity != "infinite":
        # A plan may have no capacities, but one must not go unread for its name.
        spare = [i for i in chooser.free() if roles.may_be_capacity(str(chooser.label(i)))]
        missing = {*ENDS, "cost"} - set(chooser.chosen)
        # A table whose ends were guessed, and that has just one more column, is taken in order.
        if not missing and not (len(chooser.free()) == 1 and set(ENDS) & {*chooser.guessed}):
            spare = [i for i in spare if not roles.is_remark(str(chooser.label(i)))]
            if any(map(chooser.has_numbers, spare)):
                raise chooser.error(
                    f"give {option('capacity_column')} to choose among {chooser.listing()}, "
                    f"or {option('empty_capacity', 'infinite')} if the edges have no limits"
                )
        elif (
            sum(map(chooser.has_numbers, spare))
            and len(spare) > len(missing)
            and "cost" in chooser.chosen
        ):
            wanted.append("capacity")  # Otherwise nothing says which of two numbers is the cost.
    chooser.take_rest(wanted + ["cost"] * with_costs)
    if chooser.chosen.pop("weight", None) is not None:
        chooser.guessed.remove("weight")
    chooser.announce_edges()
