"""The same choices from one thread, two threads and two Dask workers, one of which is then killed.

python benches/days_cluster.py
"""

import os
import signal

import distributed

import lrp_rs
from days_material import Region

STEPS = 2_000_000


def main():
    days, killed = Region(1, 60, 12).days(12), []

    def solve(name, **where):
        choices = lrp_rs.solve_days(days, iterations=STEPS, seed=1, **where)
        found = choices.objectives.tolist(), [[plan.to_lists() for plan in each.plans] for each in choices]
        print(f"{name:22} {choices} in {choices.seconds:.1f} s", flush=True)
        return *found, choices.alternatives

    def kill_midway(so_far):
        if so_far.evaluations > STEPS / 2 and not killed:
            killed.append(min(client.run(os.getpid).values()))
            os.kill(killed[0], signal.SIGKILL)

    results = [solve("one thread", threads=1), solve("two threads", threads=2)]
    place = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **place) as cluster,
        cluster.get_client() as client,
    ):
        results.append(solve("two workers", client=client))
        results.append(solve("one of them killed", client=client, callback=kill_midway))
    print(f"workers killed: {len(killed)}; all equal: {all(result == results[0] for result in results)}")


if __name__ == "__main__":
    main()
