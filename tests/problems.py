"""Two problems that every algorithm accepts, for the tests of run control."""

import oracle
from lrp_rs import Problem

SMALL = Problem(**oracle.plain_case(3, 4, min_routes=2))
# No proof of this one ends for minutes.
HARD = Problem(**oracle.plain_case(0, 18, vehicle_capacity=35.0, allow_detours=True))
