"""One command from 300 places and an extract to the page: the time on roads, the size, and how the map pans.

    LRP_SHARED=... python benches/roads_page.py [--extract heidelberg] [--out DIR]

The first run has an empty cache. The time on roads is that inside Roads, RoadMap and the writer of GPX.
Frames are timed in headless Chromium while the map is dragged, whole and zoomed in.
"""

import argparse
import os
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from lrp_rs import Roads
from lrp_rs.cli import main as command
from lrp_rs.report import _contents
from lrp_rs.report._road_map import RoadMap
from roads_material import EXTRACTS, extract, stored

DRAG = """async () => {
  const map = document.getElementById("map"), box = map.getBoundingClientRect(), times = [];
  map.setPointerCapture = () => {};
  const send = (type, step) => map.dispatchEvent(new PointerEvent(type, {
    clientX: box.x + box.width * (0.5 + 0.45 * Math.sin(step / 15)),
    clientY: box.y + box.height * (0.5 + 0.45 * Math.cos(step / 15)),
  }));
  send("pointerdown", 0);
  for (let step = 1; step <= 120; step++) {
    send("pointermove", step);
    times.push(await new Promise(requestAnimationFrame));
  }
  send("pointerup", 120);
  return times;
}"""


def timed(function, spent):
    def wrapper(*arguments, **keywords):
        started = time.perf_counter()
        result = function(*arguments, **keywords)
        spent.append(time.perf_counter() - started)
        return result

    return wrapper


def solve_twice(name, scratch, out):
    rows = [
        f"Place {number},{y},{x},{1 + number % 9}" for number, (x, y) in enumerate(stored(name)["lonlat"])
    ]
    (scratch / "depots.csv").write_text("\n".join(["name,latitude,longitude,opening cost", *rows[:5]]))
    (scratch / "customers.csv").write_text("\n".join(["name,latitude,longitude,demand", *rows[5:]]))
    flags = [f"--{table}={scratch / table}.csv" for table in ("customers", "depots")]
    flags += ["--vehicle-capacity=150", "--service-time=3", "--time-limit=5", "--quiet"]
    spent = []
    parts = {Roads: "__init__ _tables", RoadMap: "fetch saved page_data line", _contents: "gpx"}
    for owner, functions in parts.items():
        for function in functions.split():
            setattr(owner, function, timed(getattr(owner, function), spent))
    os.environ["LRP_RS_CACHE"] = str(scratch / "cache")
    for run in ("first", "second"):
        spent.clear()
        assert command(["solve", *flags, f"--roads={extract(name)}", f"--out={out}"]) == 0
        yield f"{run} run: {sum(spent):.2f} s on roads"
    yield f"report.html: {(out / 'report.html').stat().st_size / 1e6:.2f} MB"


def pan(path):
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        for width, density in ((1280, 1), (390, 2)):
            page = browser.new_page(viewport={"width": width, "height": 900}, device_scale_factor=density)
            page.goto(path.resolve().as_uri())
            page.locator("#map").scroll_into_view_if_needed()
            for zoom in (1, 4, 16):
                gaps = np.diff(page.evaluate(DRAG))
                rate = 1000 / gaps.mean()
                yield f"{width} px, zoom {zoom}: {rate:.0f} frames a second, the longest {gaps.max():.0f} ms"
                page.click("#zoom-in", click_count=2)
                page.wait_for_timeout(300)
            page.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--extract", choices=EXTRACTS, default=EXTRACTS[0])
    parser.add_argument("--out", type=Path, help="keep the results here")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        out = args.out or Path(scratch, "results")
        print(*solve_twice(args.extract, Path(scratch), out), *pan(out / "report.html"), sep="\n")


if __name__ == "__main__":
    main()
