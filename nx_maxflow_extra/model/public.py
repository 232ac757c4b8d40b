"""Gives a function or a class a name that stays the same wherever its code moves."""


def public[Named](named: Named) -> Named:
    """Have pickles find this in the package itself, whose `__init__` must list it."""
    named.__module__ = "nx_maxflow_extra"
    return named
