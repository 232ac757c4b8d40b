"""Makes an instance of a user's numbers, or says which of them is wrong."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
lazy import networkx as nx

from ..kernels import widths
from ..kernels.passes import dicts
from .column import Column
from .exact import MAX_BITS, Array, Number, Scale, plain, show, widest_kind
from .instance import Arcs, Instance, NodeArcs, Penalties
from .integers import extremes, subtract
from .scaling import Values, scale_capacities, scale_numbers

_DOUBLE_BITS = 53
LEAST_ROUNDINGS = 4


class ByNode(NamedTuple):
    """A user's `values` for some `vertices`, each of which is listed once."""

    vertices: Array
    values: Values


class NodeOptions(NamedTuple):
    capacities: ByNode | None = None
    lower: ByNode | None = None
    costs: ByNode | None = None


_NO_OPTIONS = NodeOptions()


class _Places(NamedTuple):
    """The edges of a network, or else some of its `vertices`, as errors speak of them."""

    arcs: Arcs
    vertices: Array | range | None = None

    @property
    def kind(self) -> str:
        return "edge" if self.vertices is None else "node"

    def name(self, place: int) -> str:
        if self.vertices is None:
            return self.arcs.name(place)
        return show(self.arcs.nodes[self.vertices[place]])

    def scale(self, values: Values, what: str) -> Column:
        return scale_numbers(values, lambda at: f"the {what} of {self.kind} {self.name(at)}")

    def finite(self, values: Values, what: str) -> Column:
        column = self.scale(values, what)
        self.refuse_infinite(column.infinite, what)
        return column

    def refuse_infinite(self, marks: Array | None, what: str) -> None:
        if marks is not None and marks.any():
            place = self.name(int(marks.nonzero()[0][0]))
            raise nx.NetworkXError(f"{self.kind} {place} has infinite {what}")

    def infeasible(self, place: int, fault: str, shortfall: Number) -> Exception:
        from .errors import Infeasible

        message = f"{self.kind} {self.name(place)} {fault}"
        if self.vertices is None:
            return Infeasible(message, (), shortfall, self.arcs.key(place))
        return Infeasible(message, (), shortfall, node=self.arcs.nodes[self.vertices[place]])


class _Numbers(NamedTuple):
    """The columns of the edges, or of the nodes that have any."""

    places: _Places
    capacity: Column
    lower: Column | None
    cost: Column | None


def max_flow_instance(arcs: Arcs, capacities: Values, lower: Values | None) -> Instance:
    """Return an instance with no terminals yet. Lower bounds that are all zero are left out."""
    least = None if lower is None else _Places(arcs).finite(lower, "lower bound")
    if least is None or not least.integers.any():
        return Instance(arcs, scale_capacities(capacities, arcs.name))
    capacity = scale_capacities(capacities, arcs.name, signed=least.integers != 0)
    edges = _Numbers(_Places(arcs), capacity, least, None)
    edges = _checked(edges, common_scale(capacity, least), None)
    return Instance(arcs, edges.capacity, lower=edges.lower)


def with_node_bounds(instance: Instance, options: NodeOptions) -> Instance:
    """Add bounds on nodes to the instance of a maximum flow."""
    nodes = _read_nodes(instance.arcs, options, _clipped)
    if nodes is None:
        return instance
    scale = common_scale(instance.capacity, nodes.capacity, nodes.lower)
    nodes = _checked(nodes, scale, None)
    lower = None if instance.lower is None else instance.lower.in_scale(scale)
    instance = instance._replace(capacity=instance.capacity.in_scale(scale), lower=lower)
    return _supported(instance._replace(node_arcs=_node_arcs(nodes)))


def _clipped(places: _Places, values: Values) -> Column:
    return scale_capacities(values, places.name, of="node")


def min_cost_instance(
    arcs: Arcs,
    capacities: Values,
    lower: Values | None,
    costs: Values | None,
    demands: Values,
    options: NodeOptions = _NO_OPTIONS,
    unmet_costs: ByNode | None = None,
    *,
    cost_word: str = "cost",
    forbidding: bool = True,
) -> Instance:
    """Messages call a cost a `cost_word`. If `forbidding`, an infinite one keeps its edge empty."""
    places = _Places(arcs)
    demand = _Places(arcs, range(len(arcs.nodes))).finite(demands, "demand")
    # Adding the float demands up may have rounded as many times as there are of them.
    is_float = demand.scale.kind is float
    sums = np.count_nonzero(roundoffs(demands) * (demand.integers != 0)) if is_float else 0

    def amounts(column: Column, values: Values) -> Column:
        roundoff: int | Array = 0
        if column.scale.kind is float:
            parts = error_parts(roundoffs(values), sums)
            roundoff = parts if np.ndim(parts) else int(parts)
        integers = column.integers if values is capacities else column.whole
        return Column(integers, column.scale, column.infinite, column.mixed, roundoff)

    demand = amounts(demand.but(demand.whole), demands)
    edges = _Numbers(
        places,
        amounts(places.scale(capacities, "capacity"), capacities),
        None if lower is None else amounts(places.finite(lower, "lower bound"), lower),
        places.scale(np.zeros(len(arcs.tails), np.int64) if costs is None else costs, cost_word),
    )
    nodes = _read_nodes(arcs, options, lambda at, given: at.scale(given, "capacity"), amounts)
    penalties = None if unmet_costs is None else _read_penalties(arcs, unmet_costs)
    both = [edges] if nodes is None else [edges, nodes]
    scale = common_scale(demand, *(c for each in both for c in (each.capacity, each.lower)))
    price = common_scale(*(each.cost for each in both), penalties and penalties.cost)
    edges, *others = (_checked(each, scale, price, cost_word, forbidding) for each in both)
    instance = Instance(
        *(arcs, edges.capacity, (), (), edges.lower, edges.cost, demand.in_scale(scale)),
        _node_arcs(others[0]) if others else None,
        penalties and penalties._replace(cost=penalties.cost.in_scale(price)),
    )
    return _supported(instance)


def error_parts(once: Array, sums: int | np.integer) -> Array:
    """Return error bounds in parts of 2**-53, from `roundoffs` and the count of floats added up."""
    parts: Array = np.maximum(LEAST_ROUNDINGS * once, sums) * (once > 0)
    return parts


def roundoffs(values: Values) -> Array:
    """Return the error of one rounding of each value, or of all, in units of a double's."""

    def roundoff(kind: type) -> int:
        if not issubclass(kind, float | np.floating):
            return 0
        bits = np.finfo(kind).nmant + 1 if issubclass(kind, np.floating) else _DOUBLE_BITS
        return 1 << max(0, _DOUBLE_BITS - int(bits))

    if isinstance(values, np.ndarray) and values.dtype != object:
        return np.array(roundoff(values.dtype.type))
    items = list(values)
    by_kind = {kind: roundoff(kind) for kind in widths.for_indices(dicts.types_of)(items)}
    if len(by_kind) == 1:
        return np.array(by_kind.popitem()[1])
    return np.fromiter(map(by_kind.__getitem__, map(type, items)), np.int64, len(items))


def _read_nodes(
    arcs: Arcs,
    options: NodeOptions,
    read_capacities: Callable[[_Places, Values], Column],
    amounts: Callable[[Column, Values], Column] = lambda column, _: column,
) -> _Numbers | None:
    """Read the options as columns over all the vertices that any of them lists."""
    listed = [option.vertices for option in options if option is not None and len(option.vertices)]
    if not listed:
        return None
    vertices = listed[0] if len(listed) == 1 else np.unique(np.concatenate(listed))

    def read(
        option: ByNode | None, scale: Callable[[_Places, Values], Column], infinite: bool = False
    ) -> Column | None:
        if option is None or not len(option.vertices):
            return None
        column = scale(_Places(arcs, option.vertices), option.values)
        if option.vertices is vertices:
            return column
        places = np.full(len(vertices), len(column))
        places[np.searchsorted(vertices, option.vertices)] = np.arange(len(column))
        return column.joined(column.zeros(1, infinite))[places]

    capacity = read(options.capacities, lambda at, v: amounts(read_capacities(at, v), v), True)
    return _Numbers(
        _Places(arcs, vertices),
        Column(vertices).zeros(len(vertices), True) if capacity is None else capacity,
        read(options.lower, lambda at, given: amounts(at.finite(given, "lower bound"), given)),
        read(options.costs, lambda at, given: at.scale(given, "cost")),
    )


def _node_arcs(nodes: _Numbers) -> NodeArcs:
    """No throughput is negative, so a negative lower bound is none."""
    lower = None if nodes.lower is None else nodes.lower.zero_at(nodes.lower.integers < 0)
    if lower is not None:
        _require_uncrossed(nodes._replace(lower=lower))
    assert isinstance(nodes.places.vertices, np.ndarray)
    return NodeArcs(nodes.places.vertices, nodes.capacity, _unless_zero(lower), nodes.cost)


def _read_penalties(arcs: Arcs, given: ByNode) -> Penalties | None:
    """A node whose cost is infinite is as good as not listed."""
    places = _Places(arcs, given.vertices)
    cost, vertices = places.scale(given.values, "unmet cost"), given.vertices
    if cost.infinite is not None:
        places.refuse_infinite(cost.infinite < 0, "unmet cost")
        finite = cost.infinite == 0
        cost, vertices = cost.like(cost.integers[finite]), vertices[finite]
    return Penalties(vertices, cost) if len(vertices) else None


def common_scale(*columns: Column | None) -> Scale:
    scales = [column.scale for column in columns if column is not None]
    if scales.count(scales[0]) == len(scales):
        return scales[0]
    denominator = math.lcm(*(scale.denominator for scale in scales))
    if denominator.bit_length() > MAX_BITS:
        raise nx.NetworkXError(
            f"the numbers together need more than {MAX_BITS:,} bits to be held exactly"
        )
    return Scale(widest_kind(scale.kind for scale in scales), denominator)


def _unless_zero(column: Column | None) -> Column | None:
    return column if column is not None and column.integers.any() else None


def _checked(
    numbers: _Numbers,
    scale: Scale,
    price: Scale | None,
    cost_word: str = "cost",
    forbidding: bool = True,
) -> _Numbers:
    """Return the columns in the common units, with finite costs and bounds that do not cross."""
    places, capacity, lower, cost = numbers
    if places.vertices is None and places.arcs.undirected:
        for marks, fault in _rewards(lower, cost):
            _refuse(places, marks, f"an undirected edge cannot have {fault}")
    if lower is not None:
        lower = _unless_zero(lower.but(lower.whole).in_scale(scale))
    if cost is not None and price is not None:
        cost = cost.in_scale(price)
    if price is not None:
        capacity = _whole_capacities(capacity, scale, lower is None and places.vertices is None)
    numbers = _Numbers(places, capacity.in_scale(scale), lower, cost)
    if cost is not None and cost.infinite is not None:
        numbers = _closed(numbers, cost, cost_word, forbidding)
    return _require_uncrossed(numbers)


def _whole_capacities(capacity: Column, scale: Scale, may_be_floats: bool) -> Column:
    """Hold a minimum cost's long capacities as floats if that is exact. Objects are far slower."""
    integers, factor = capacity.integers, scale.denominator // capacity.scale.denominator
    are_floats = capacity.scale.kind is float and not capacity.mixed
    if may_be_floats and integers.dtype != object and scale.exponent is not None:
        least, greatest = extremes(integers)
        is_exact = are_floats or (capacity.scale.denominator == 1 and greatest < 1 << _DOUBLE_BITS)
        if is_exact and least >= 0 and 63 < (greatest * factor).bit_length() < 900:
            floats = integers * float(factor)
            return Column(floats, scale, capacity.infinite, False, capacity.roundoff)
    return capacity.but(capacity.whole)


def _closed(numbers: _Numbers, cost: Column, cost_word: str, forbidding: bool) -> _Numbers:
    """Close what has an infinite cost, unless a bound asks for flow there."""
    places, capacity, lower, _ = numbers
    assert cost.infinite is not None
    # As in networkx, the cost of an edge that can carry nothing does not matter.
    usable = capacity.integers != 0
    for other in capacity.infinite, None if lower is None else lower.integers:
        usable |= other is not None and other != 0
    refused = cost.infinite < 0 if forbidding else cost.infinite != 0
    places.refuse_infinite(refused & usable, cost_word)
    forbidden = cost.infinite > 0
    if lower is not None:
        if (promised := forbidden & (lower.integers > 0)).any():
            least = lower.scale.nearest(int(lower.integers[place := int(promised.argmax())]))
            fault = f"is forbidden by its infinite cost, but has the lower bound {show(least)}"
            raise places.infeasible(place, fault, least)
        lower = lower.zero_at(forbidden)
    forbidden &= capacity.integers >= 0
    if capacity.infinite is not None:
        forbidden &= capacity.infinite >= 0
    return _Numbers(places, capacity.zero_at(forbidden), lower, cost.like(cost.integers))


def _require_uncrossed(numbers: _Numbers) -> _Numbers:
    """Where a lower bound is a rounding above its capacity, move the float onto the other."""
    places, capacity, lower, cost = numbers
    if capacity.infinite is not None and extremes(capacity.infinite)[0] < 0:
        place = int(capacity.infinite.argmin())
        raise places.infeasible(place, "has negative capacity -inf", math.inf)
    if lower is None and (capacity.is_floats or extremes(capacity.integers)[0] >= 0):
        return numbers
    least = capacity.zeros(len(capacity)) if lower is None else lower
    gaps = subtract(capacity.whole, least.integers)
    crossed = gaps < 0 if capacity.infinite is None else (gaps < 0) & (capacity.infinite == 0)
    if not crossed.any():
        return numbers
    errors = least.errors()
    if (far := crossed & (gaps + errors + capacity.errors() < 0)).any():
        place, number = int(far.argmax()), capacity.scale.nearest
        most, bound = int(capacity.integers[place]), int(least.integers[place])
        fault = f"has negative capacity {plain(number(most))}"
        if bound:
            fault = f"has capacity {plain(number(most))}, below its lower bound "
            fault += plain(number(bound))
        raise places.infeasible(place, fault, number(bound - most))
    return _Numbers(
        places,
        capacity.but(np.where(crossed & (errors == 0), least.integers, capacity.integers)),
        least.but(np.where(crossed & (errors > 0), capacity.integers, least.integers)),
        cost,
    )


def _supported(instance: Instance) -> Instance:
    """Refuse what would reward a node for flow that goes both ways along one of its edges."""
    arcs, lower, nodes = instance.arcs, instance.lower, instance.node_arcs
    if nodes is None or (lower is None and not arcs.undirected):
        return instance
    edge = "an undirected edge" if lower is None else "an edge with a negative lower bound"
    for marks, fault in _rewards(nodes.lower, nodes.cost):
        two_way = (arcs.tails != arcs.heads) & (lower is None or lower.integers < 0)
        touched = np.isin(nodes.vertices, [arcs.tails[two_way], arcs.heads[two_way]])
        reason = f"a node on {edge} cannot have {fault}"
        _refuse(_Places(arcs, nodes.vertices), marks & touched, reason)
    return instance


def _rewards(lower: Column | None, cost: Column | None) -> Iterable[tuple[Array, str]]:
    if lower is not None:
        yield lower.integers != 0, "a lower bound"
    if cost is not None:
        yield cost.integers < 0, "a negative cost"


def _refuse(places: _Places, marks: Array, reason: str) -> None:
    if marks.any():
        place = f"{places.kind} {places.name(int(marks.argmax()))}"
        raise nx.NetworkXNotImplemented(
            f"{reason}, as {place} has: flow would gain by going both ways along one edge"
        )
