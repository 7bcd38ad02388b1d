"""Reads, samples and plots the results of crkfr, and starts its runs."""

from .checkpoint import Checkpoint
from .common import Error
from .frame import Frame
from .launch import RunFailed, run
from .results import Results, load

__all__ = ["load", "run", "Results", "Frame", "Checkpoint", "Error", "RunFailed"]
