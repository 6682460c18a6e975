"""The formulations by name."""

from __future__ import annotations

from typing import Literal

from .._problem import Problem
from ._data import Data
from ._flow import FlowNetwork
from ._network import Network
from ._paper import PaperNetwork
from ._windows import add_windows

Formulation = Literal["flow", "paper"]
NETWORKS: dict[Formulation, type[Network]] = {"flow": FlowNetwork, "paper": PaperNetwork}


def formulate(problem: Problem, formulation: Formulation, *, scaled: bool) -> Network:
    network = NETWORKS[formulation](Data(problem, scaled=scaled))
    if problem.time_windows is not None:
        add_windows(network)
    return network
