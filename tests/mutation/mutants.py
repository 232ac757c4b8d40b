"""Lists the one-place changes that can be made to the package's functions, and plants one."""

import ast
import copy
import gc
import re
from collections import defaultdict
from functools import cache
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

import nx_maxflow_extra

ROOT = Path(nx_maxflow_extra.__file__).parent
OTHER = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.FloorDiv: [ast.Mult],
    ast.LShift: [ast.RShift],
    ast.RShift: [ast.LShift],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.BitXor: [ast.BitOr],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
}
PAIRS = ("tails", "heads"), ("minimum", "maximum"), ("min", "max"), ("any", "all")
OPPOSITE = {a: b for pair in PAIRS for a, b in (pair, pair[::-1])}
# What only reports to observers, paces Ctrl-C or hints to the processor is left as it is.
REPORTING = re.compile(r"_?report\w*|_?snapshot|arrays")
NO_PART_OF_THE_ALGORITHM = re.compile(
    r"\b(checkpoint|prefetch\w*|expect|work|answered|_?observer|_report\w*|_tell)\b"
)


class Mutant(NamedTuple):
    path: Path
    function: str
    definition: ast.FunctionDef
    place: int  # Of the node to replace, in the order of `ast.walk`.
    new: ast.AST
    line: int

    def __str__(self):
        old = list(ast.walk(self.definition))[self.place]
        texts = (ast.unparse(node).split("\n")[0] for node in (old, self.new))
        path = self.path.relative_to(ROOT).as_posix()
        return "{}:{} {}: {} -> {}".format(path, self.line, self.function, *texts)

    def plant(self):
        """Change the uncompiled function, however it is wrapped, for the rest of this process."""
        old = list(ast.walk(self.definition))[self.place]
        old.__class__ = type(self.new)
        vars(old).update(vars(self.new))
        module = compile(ast.fix_missing_locations(_tree(self.path)), self.path, "exec")
        functions = live_functions()
        for code in _codes(module):
            for function in functions[_place(code)]:
                if function.__code__.co_freevars == code.co_freevars:
                    function.__code__ = code


@cache
def _tree(path):
    import_module(".".join(path.relative_to(ROOT.parent).with_suffix("").parts))
    return ast.parse(path.read_text("utf-8"))


def _codes(code):
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from [inner] * (not inner.co_name.startswith("<"))
            yield from _codes(inner)


def _place(code):
    return code.co_filename, code.co_qualname, code.co_firstlineno


@cache
def live_functions():
    """Call this once the mutants are listed, to spare each forked process the search."""
    found = defaultdict(list)
    for thing in gc.get_objects():
        if type(thing) is FunctionType:
            found[_place(thing.__code__)].append(thing)
    return found


def _with(node, **fields):
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _changes(node):
    match node:
        case ast.BinOp() | ast.BoolOp():
            yield from (_with(node, op=op()) for op in OTHER.get(type(node.op), ()))
        case ast.Compare(ops=[first, *rest]):
            yield from (_with(node, ops=[op(), *rest]) for op in OTHER.get(type(first), ()))
        case ast.UnaryOp(op=ast.Not() | ast.USub()):
            yield node.operand
        case ast.Constant(value=bool()):
            yield ast.Constant(not node.value)
        case ast.Constant(value=int()):
            yield ast.Constant(node.value + 1)
        case ast.Name(id="min" | "max"):
            yield _with(node, id="max" if node.id == "min" else "min")
        case ast.UnaryOp(op=ast.Invert()):
            yield node.operand
        case ast.Call(func=ast.Name(id="abs") | ast.Attribute(attr="abs"), args=[argument]):
            yield argument
        case ast.Attribute(ctx=ast.Load()) if node.attr in OPPOSITE:
            yield _with(node, attr=OPPOSITE[node.attr])
        case ast.If() | ast.IfExp():
            yield _with(node, test=ast.Constant(False))
        case ast.AugAssign():
            yield from (_with(node, op=op()) for op in OTHER.get(type(node.op), ()))
            yield ast.Pass()
        case ast.Assign(targets=[ast.Subscript(), *_]) | ast.Expr(value=ast.Call()):
            yield ast.Pass()
        case ast.Break() | ast.Continue():
            yield ast.Pass()


def _left_alone(definition):
    """Yield the nodes that are not to be changed."""
    for node in definition.args, *definition.decorator_list:
        yield from ast.walk(node)
    for node in ast.walk(definition):
        if isinstance(node, ast.If):
            if NO_PART_OF_THE_ALGORITHM.search(ast.unparse(node.test)):
                yield from (node, *ast.walk(node.test))
        elif isinstance(node, ast.stmt) and not hasattr(node, "body"):
            aside = isinstance(node, ast.Raise) or NO_PART_OF_THE_ALGORITHM.search(
                ast.unparse(node)
            )
            yield from ast.walk(node) if aside else ()
        for annotation in filter(None, (getattr(node, a, None) for a in ("annotation", "returns"))):
            yield from ast.walk(annotation)


def _functions(tree):
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            yield node.name, node
        elif isinstance(node, ast.ClassDef):
            yield from ((f"{node.name}.{name}", each) for name, each in _functions(node))


def mutants_of(part):
    """Yield every mutant of a module or folder of the package, such as "kernels/trees"."""
    for path in sorted([*ROOT.glob(f"{part}.py"), *ROOT.glob(f"{part}/**/*.py")]):
        if path.stem == "__init__":
            continue
        for name, definition in _functions(_tree(path)):
            if not REPORTING.fullmatch(definition.name):
                alone = set(_left_alone(definition))
                for place, node in enumerate(ast.walk(definition)):
                    for new in () if node in alone else _changes(node):
                        yield Mutant(path, name, definition, place, new, node.lineno)
