"""Times a proof of each reference front in LRP_SHARED, and checks it point by point.

python benches/exact_reference.py exact 6 8 10 12
python benches/exact_reference.py milp 6 8
"""

import argparse
import sys
import time

import numpy as np

import lrp_rs
import material


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("method", choices=["exact", "milp"])
    parser.add_argument("customers", type=int, nargs="+", choices=[6, 8, 10, 12])
    parser.add_argument("--formulation")
    args = parser.parse_args()
    referee = material.referee()
    method = lrp_rs.Exact() if args.method == "exact" else lrp_rs.Milp(args.formulation)

    print("case       detours  plans  seconds  CPU seconds  proved and equal to the reference")
    verdicts = []
    for name in (f"perl-{customers}x2" for customers in args.customers):
        for detours in (False, True):
            case, began = referee.load(name), time.process_time()
            front = lrp_rs.solve(lrp_rs.Problem(**case, allow_detours=detours), method)
            spent = time.process_time() - began
            points = referee.checked(case, front, detours)
            best = np.array([referee.score(case, plan) for plan in referee.reference(name, detours)])
            verdicts.append(
                front.proven and points.shape == best.shape and np.allclose(points, best, rtol=1e-9)
            )
            figures = f"{len(front):6} {front.seconds:8.3f} {spent:12.3f}"
            print(f"{name:10} {detours!s:7} {figures}  {verdicts[-1]}", flush=True)
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
