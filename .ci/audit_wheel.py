"""Fails unless auditwheel finds that a wheel runs on the old glibc that its name promises."""

import re
import subprocess
import sys

NEWEST_GLIBC = (2, 28)


def glibc(tag):
    match = re.search(r"manylinux_(\d+)_(\d+)", tag)
    if match is None:
        sys.exit(f"audit_wheel: {tag} is tied to this machine's libraries")
    return int(match[1]), int(match[2])


def main(wheel):
    report = subprocess.check_output([sys.executable, "-m", "auditwheel", "show", wheel], text=True)
    tag = re.search(r'platform\s+tag:\s+"(\w+)"', report)[1]
    if not glibc(tag) <= glibc(wheel) <= NEWEST_GLIBC:
        sys.exit(f"audit_wheel: {wheel} needs a newer glibc than it says, or than {NEWEST_GLIBC}\n{report}")
    print(f"auditwheel finds {wheel} consistent with {tag}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
