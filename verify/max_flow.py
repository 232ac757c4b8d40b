"""The place that pickles of a `Proof` name."""

from .proofs.max_flow import Proof, check_max_flow

__all__ = ["Proof", "check_max_flow"]
