"""An answer that `auto` put together from stages. Each was checked, and this proves their sum."""

from ..shared.cost_checker import CostChecker

CHECKER = CostChecker
