"""Gives the columns of a table their roles, or refuses and names the flag that would."""

import re
from dataclasses import dataclass, field

from ...model.exact import show
from ...model.options import option
from ..model import Options
from ..text.source import Source
from . import roles

ENDS = ("from", "to")


@dataclass
class Chooser:
    """Chooses among `width` columns. `names` is empty where there is no header.

    A graph's attributes are chosen alike, but are never taken by position.
    """

    source: Source
    options: Options
    line: int | None
    names: list[str]
    width: int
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

    def take(self, role: str, found: list[int]) -> None:
        if len(found) > 1:
            choices = " or ".join(f"{self.shown(i)} (column {i + 1})" for i in found[:5])
            if not self.by_position:
                choices = " or ".join(map(self.shown, found[:5]))
            raise self.error(f"{choices} could be {role!r}; choose with {column_option(role)}")
        for other, column in self.chosen.items():
            if [column] == found:
                raise self.error(f"{other} and {role} must be two different columns")
        if found:
            self.chosen[role] = found[0]

    def take_flags(self, *wanted: str) -> None:
        for role in wanted:
            if (flag := self.options.column(role)) is None:
                continue
            found = roles.flagged(self.names, flag)
            if self.by_position and (number := position(flag, self.width)) is not None:
                if len(found) == 1 and found != [number] and not flag.startswith("#"):
                    raise self.error(
                        f"{column_option(role, flag)} could be the column of that name or of that "
                        f"number; give {column_option(role, f'#{found[0] + 1}')} or '#{flag}'"
                    )
                found = [number]
            if not found:
                raise self.error(f"{column_option(role, flag)} is not among {self.listing()}")
            self.take(role, found)

    def take_named(self, *wanted: str) -> None:
        for role in wanted:
            if role not in self.chosen:
                self.take(role, roles.best_named(self.names, role, set(self.chosen.values())))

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
        for side, role in enumerate(ENDS):
            lone = [i for i in roles.lone_ends(self.names, side) if i in self.free()]
            if role not in self.chosen and len(lone) == 1 and not paired.intersection(lone):
                self.take(role, lone)
                self.guessed.append(role)

    def _take_best(self, pairs: list[roles.Pair]) -> None:
        best = pairs[0]
        # The letters u and v are ends, unless words say that other columns are.
        reach = 1 if roles.key(self.names[best.tail]) == "u" else best.rank
        rivals = [pair for pair in pairs if pair.rank <= reach]
        sure = [roles.lone_ends(self.names, side) for side in (0, 1)]
        if best.rank and all(sure):
            rivals.append(roles.Pair(0, sure[0][0], sure[1][0]))
        if len(rivals) > 1:
            choices = ", or ".join(f"{self.shown(t)} and {self.shown(h)}" for _, t, h in rivals[:4])
            raise self.error(
                f"the ends could be {choices}; "
                f"choose with {option('from_column')} and {option('to_column')}"
            )
        self.chosen.update(zip(ENDS, best[1:], strict=True))
        if best.rank >= roles.GUESSED:
            self.guessed += ENDS

    def take_numbers(self, with_costs: bool) -> None:
        """Take the capacity, and for a minimum-cost problem the cost and the lower bound."""
        if with_costs:
            self.take_named("cost", "lower")
        if self.options.unit_capacities or "capacity" in self.chosen:
            return
        self.take_named("capacity")
        if "capacity" in self.chosen and roles.is_weight(self.names[self.chosen["capacity"]]):
            likelier = [i for i in self.free() if roles.resembles(self.names[i], "capacity")]
            self.take("capacity", [self.chosen.pop("capacity"), *likelier])
            self.guessed.append("capacity")
        elif "capacity" not in self.chosen and self.names and self.by_position:
            # As capacity_barrels is, where no other column could be meant.
            able = [i for i in self.free() if roles.may_be_capacity(self.names[i])]
            able = [i for i in able if not roles.is_remark(self.names[i])]
            if len(able) == 1 and roles.resembles(self.names[able[0]], "capacity"):
                self.take("capacity", able)
                self.guessed.append("capacity")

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

    def announce(self) -> None:
        if guessed := sorted(self.guessed, key=self.chosen.__getitem__):
            guesses = ", ".join(f"{self.shown(self.chosen[role])} as {role}" for role in guessed)
            flags = ", ".join(map(column_option, guessed))
            cause = "" if self.names else "there is no header; "
            self.source.warn(f"{cause}taking {guesses} (choose with {flags})", self.line)


def column_option(role: str, value: str | None = None) -> str:
    return option(f"{role}_column", value)


def position(flag: str, width: int) -> int | None:
    """Return the column that a flag such as 3 or #3 counts to, if there is one."""
    number = re.fullmatch(r"#?([0-9]{1,6})", flag)
    return int(number[1]) - 1 if number and 1 <= int(number[1]) <= width else None


def choose_edge_columns(chooser: Chooser) -> None:
    options = chooser.options
    with_costs = options.with_costs
    chooser.take_flags(*ENDS, "capacity", "direction", *("cost", "lower") * with_costs)
    chooser.take_ends()
    chooser.take_numbers(with_costs)
    wanted = [*ENDS]
    if options.unit_capacities:
        # As in any edge list, a third column that has no name is the weight.
        wanted += ["weight"] * (not chooser.names and not with_costs and len(chooser.free()) == 3)
    elif not with_costs:
        wanted.append("capacity")
    else:
        # A plan may have no capacities, but one must not go unread for its name.
        spare = [i for i in chooser.free() if roles.may_be_capacity(str(chooser.label(i)))]
        missing = {*ENDS, "cost"} - set(chooser.chosen)
        if len(spare) > len(missing) and options.empty_capacity != "infinite":
            if not missing and "capacity" not in chooser.chosen:
                raise chooser.error(
                    f"give {option('capacity_column')} to choose among {chooser.listing()}, "
                    f"or {option('empty_capacity', 'infinite')} if the edges have no limits"
                )
            # Nothing says which of two numbers is the cost.
            wanted += ["capacity"] * ("cost" in chooser.chosen)
    chooser.take_rest(wanted + ["cost"] * with_costs)
    if chooser.chosen.pop("weight", None) is not None:
        chooser.guessed.remove("weight")
    chooser.announce()
