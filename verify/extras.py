"""The optional dependency."""

from importlib.util import find_spec


def require_hypothesis(user: str) -> None:
    if find_spec("hypothesis") is None:
        raise ModuleNotFoundError(
            f"{user} needs hypothesis: pip install hypothesis",
            name="hypothesis",
        )
