"""The formulations by name."""

from __future__ import annotations

from typing import Literal

from ._data import Data
from ._flow import FlowNetwork
from ._network import Network
from ._paper import PaperNetwork
from ._routes import RouteNetwork
from ._windows import add_windows

Formulation = Literal["flow", "paper", "routes"]
NETWORKS: dict[Formulation, type[Network]] = {
    "flow": FlowNetwork,
    "paper": PaperNetwork,
    "routes": RouteNetwork,
}


def formulate(data: Data, formulation: Formulation) -> Network:
    network = NETWORKS[formulation](data)
    if data.windows and not network.lists_legal_routes:
        add_windows(network)
    return network
