"""The place that pickles of a `CostProof` name."""

from .proofs.min_cost import CostProof, check_min_cost_flow

__all__ = ["CostProof", "check_min_cost_flow"]
