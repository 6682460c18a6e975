"""Servers that misbehave, and what is sent to one that does not. These need no OSRM."""

import contextlib
import json
import logging
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas
import pytest

from lrp_rs import InputError
from lrp_rs.roads import Roads, _http
from roads import routed, town
from roads.town import at

TWO = at((0, 0), (3, 4))


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self)
        with contextlib.suppress(OSError):
            self.server.behave(self)

    def log_message(self, *_):
        pass

    @property
    def points(self):
        return np.array(
            [pair.split(",") for pair in urlsplit(self.path).path.split("/")[-1].split(";")], float
        )

    def reply(self, body, status=200, **headers):
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)

    def table(self, **changes):
        """Answers as if there were streets everywhere, running north and east."""
        query, every = parse_qs(urlsplit(self.path).query), [";".join(map(str, range(len(self.points))))]
        rows, columns = (
            list(map(int, query.get(key, every)[0].split(";"))) for key in ("sources", "destinations")
        )
        metres = 1000 * town.grid_kilometres(town.blocks(self.points))[np.ix_(rows, columns)]
        places = [{"location": point, "distance": 0} for point in self.points[columns].tolist()]
        answer = {"distances": metres.tolist(), "durations": (metres / 10).tolist(), "destinations": places}
        self.reply({"code": "Ok"} | answer | changes)


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setattr(_http, "_BACKOFF_SECONDS", 0)
    with contextlib.ExitStack() as stack:

        def start(behave):
            server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
            server.behave, server.requests, server.url = behave, [], f"http://127.0.0.1:{server.server_port}"
            threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
            stack.callback(server.shutdown)
            return server

        yield start


def trickle(request):
    request.wfile.write(b"HTTP/1.1 200 OK\r\nLong: ")
    for _ in range(600):
        request.wfile.write(b"x")
        time.sleep(0.05)


@pytest.mark.parametrize(
    ("behave", "message", "tries"),
    [
        (lambda r: r.reply(b"<html>Welcome\x1b[2J"), r"not OSRM's; it begins '<html>Welcome\\x1b", 1),
        (lambda r: r.reply([1, 2]), "not OSRM's", 1),
        (lambda r: r.reply(b"[" * 100_000), "not OSRM's", 1),
        (lambda r: r.reply({"code": "Ok"}), "does not hold the places", 1),
        (lambda r: r.table(destinations=[{"location": [1, None], "distance": 0}] * 2), "the places", 1),
        (lambda r: r.table(distances=None), "does not hold a table", 3),
        (lambda r: r.table(distances=[[0, 1]]), "does not hold a table", 3),
        (lambda r: r.table(distances=[[0, 1], [1]]), "does not hold a table", 3),
        (lambda r: r.table(durations=[[0, "1"], [1, 0]]), "does not hold a table", 3),
        (lambda r: r.table(durations=[[0, -900], [1, 0]]), "does not hold a table", 3),
        (lambda r: r.table(distances=[[0, None], [1, 0]]), "does not hold a table", 3),
        (lambda r: r.table(durations=[[0, np.nan], [1, 0]]), "does not hold a table", 3),
        (lambda r: r.table(fallback_speed_cells=[[0, 1]]), "holds estimates", 1),
        (lambda r: r.reply({"code": "InvalidUrl", "message": "No"}, 400), "answered 'InvalidUrl: No'", 1),
        (lambda r: r.reply({"code": "TooBig"}, 400), "TooBig", 7),
        (lambda r: r.reply(b"", 403), "HTTP 403 Forbidden", 1),
        (lambda r: r.reply(b"", 503), "HTTP 503", 3),
        (lambda r: r.reply(b"", 302, Location="/elsewhere"), "redirects", 1),
        (lambda r: r.reply(b'{"code"', Content_Length=99), "answer is cut off", 3),
        (lambda r: r.wfile.write(b"220 ready\r\n"), "not HTTP", 3),
        (lambda r: None, "closed the connection", 3),
    ],
)
def test_nonsense_is_one_error(serve, behave, message, tries):
    server = serve(behave)
    with pytest.raises(InputError, match=f"^{server.url}: .*{message}"):
        Roads(server.url).matrices(TWO)
    assert len(server.requests) == tries


@pytest.mark.parametrize("behave", [lambda r: r.rfile.read(1), trickle], ids=["silent", "trickling"])
def test_a_stall_ends_at_the_timeout(serve, behave):
    with pytest.raises(InputError, match=r"no answer within 0\.3 s"):
        Roads(serve(behave).url, timeout=0.3).matrices(TWO)


def test_a_refused_connection_is_one_error(serve):
    with pytest.raises(InputError, match="the connection was refused"):
        Roads(f"http://127.0.0.1:{routed.free_port()}").matrices(TWO)


@pytest.mark.parametrize("geometry", [None, "", "_", "\x00\x00", "??" + "~" * 9 + "??", [[10, 45]]])
def test_a_bad_line_is_one_error(serve, geometry):
    server = serve(lambda r: r.table(routes=[{"geometry": geometry, "legs": [{"distance": 700}]}]))
    with pytest.raises(InputError, match="does not hold a route"):
        Roads(server.url).path(TWO)


def test_a_passing_fault_is_tried_again(serve):
    faults = [lambda r: r.reply(b"", 429, Retry_After=0), lambda r: None]
    server = serve(lambda r: faults.pop()(r) if faults else r.table())
    assert Roads(server.url).matrices(TWO)[0][0, 1] == pytest.approx(0.7, rel=0.001)


def test_a_frame_may_have_latitude_first(serve):
    roads = Roads(serve(Handler.table).url)
    frame = pandas.DataFrame(TWO[:, ::-1], columns=["Latitude", "Longitude"])
    np.testing.assert_array_equal(roads.matrices(frame), roads.matrices(TWO))


def test_null_is_no_way_and_rounding_gives_no_negative(serve):
    server = serve(lambda r: r.table(distances=[[0, -0.2], [5, 0]], durations=[[0, 6], [None, 0]]))
    np.testing.assert_array_equal(
        Roads(server.url).matrices(TWO), [[[0, 0], [np.inf, 0]], [[0, 0.1], [np.inf, 0]]]
    )


@pytest.mark.parametrize("refuse", [lambda r: r.reply(b"", 414), lambda r: None], ids=["414", "dropped"])
def test_blocks_shrink_to_fit_the_url(serve, refuse):
    server = serve(lambda r: refuse(r) if len(r.path) > 2100 else r.table())
    places = town.crossings(110)
    np.testing.assert_allclose(
        Roads(server.url).matrices(at(*places))[0], town.grid_kilometres(places), atol=0.001
    )


def test_an_address_is_asked_for_once_and_urls_stay_short(serve):
    server = serve(Handler.table)
    Roads(server.url).matrices(np.tile(at(*town.crossings(200)) - (180, 100), (3, 1)))
    assert [len(request.points) for request in server.requests] == [100, 100, 2, 100, 200, 200, 100]
    assert max(len(request.path) for request in server.requests) < 8000


def test_this_machine_is_reached_without_a_proxy_and_secrets_are_not_shown(serve, monkeypatch):
    proxy, server = serve(Handler.table), serve(lambda r: r.reply(b"", 401))
    monkeypatch.setenv("http_proxy", proxy.url)
    roads = Roads(server.url.replace("//", "//me:hush@") + "/osrm/table/v1/bike/?key=hush")
    with pytest.raises(InputError) as caught:
        roads.matrices(TWO)
    (request,) = server.requests
    assert request.path.startswith("/osrm/table/v1/bike/10.")
    assert request.path.endswith("&key=hush")
    assert request.headers["Authorization"] == "Basic bWU6aHVzaA=="
    assert "hush" not in f"{caught.value} {roads!r}"
    assert proxy.requests == []


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda url: Roads(None), "an .osm.pbf extract or an OSRM server's URL"),
        (lambda url: Roads("missing.osm.pbf"), "missing.osm.pbf: there is no such file$"),
        (lambda url: Roads(url.removeprefix("http://")), "a URL that begins with http://"),
        (lambda url: Roads(url.replace("http", "ftp")), "URL must look like"),
        (lambda url: Roads(url.replace("//", "//127.0.0.1:1/x@")), "percent-encoded"),
        (lambda url: Roads(f"{url}x"), "URL must look like"),
        (lambda url: Roads(f"{url}/route/v1/car/1,2;3,4"), "without a request"),
        (lambda url: Roads(url, "truck"), "profile must be car, bicycle, foot or the path"),
        (lambda url: Roads(url, __file__), "a Lua profile goes with an extract"),
        (lambda url: Roads(url, max_snap=0), "max_snap must be a number above 0"),
        (lambda url: Roads(url, timeout=-1), "timeout must be"),
        (lambda url: Roads(url).matrices([10, 45]), r"shape \(k, 2\)"),
        (lambda url: Roads(url).matrices([[10, 45], [np.nan, 45]]), "site 1 has longitude nan"),
        (lambda url: Roads(url).matrices([[35.7, 139.7]], ["Tokyo"]), "'Tokyo' has .* look swapped"),
        (lambda url: Roads(url).matrices(TWO, ["one"]), "one name for each"),
        (lambda url: Roads(url).matrices(np.zeros((12_001, 2))), "12,000 sites at most"),
    ],
)
def test_bad_arguments_are_refused_before_any_request(serve, ask, message):
    server = serve(Handler.table)
    with pytest.raises(InputError, match=message):
        ask(server.url)
    assert server.requests == []


def test_a_proxy_of_the_environment_is_used(serve, monkeypatch):
    proxy, server = serve(Handler.table), serve(Handler.table)
    monkeypatch.setattr(_http, "_THIS_MACHINE", ())
    monkeypatch.setenv("http_proxy", proxy.url.replace("//", "//me:hush@"))
    monkeypatch.setenv("no_proxy", "elsewhere")
    Roads(server.url).matrices(TWO)
    assert proxy.requests[0].path.startswith(f"{server.url}/table/") and server.requests == []
    assert proxy.requests[0].headers["Proxy-Authorization"] == "Basic bWU6aHVzaA=="
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    Roads(server.url).matrices(TWO)
    assert server.requests


@pytest.mark.parametrize(
    ("header", "wait"),
    [(lambda: 7, 7), (lambda: formatdate(time.time() + 9, usegmt=True), 9), (lambda: 999, 20)],
)
def test_a_busy_server_is_waited_for_as_it_asks(serve, monkeypatch, header, wait):
    faults, waits = [lambda r: r.reply(b"", 429, Retry_After=header())], []
    server = serve(lambda r: faults.pop()(r) if faults else r.table())
    monkeypatch.setattr("urllib3.util.retry.time", SimpleNamespace(time=time.time, sleep=waits.append))
    Roads(server.url).matrices(TWO)
    assert waits == [pytest.approx(wait, abs=2)]


@pytest.mark.parametrize(
    "behave",
    [
        lambda r: r.reply({"code": "InvalidQuery", "message": r.path[-6:]}, 400),
        lambda r: r.reply({"code": r.path}, 400),
        lambda r: r.reply(r.path[-30:].encode()),
        lambda r: None,
    ],
)
def test_no_error_or_log_repeats_a_key(serve, caplog, behave):
    caplog.set_level(logging.DEBUG)
    roads = Roads(f"{serve(behave).url}/hush?key=hush")
    with pytest.raises(InputError) as caught:
        roads.matrices(TWO)
    assert "hush" not in f"{caught.value} {roads!r} {caplog.text}"


@pytest.mark.parametrize(
    ("mode", "profile", "refusal"),
    [
        ("cycling", "bicycle", None),
        ("walking", "foot", None),
        (None, "car", None),
        ("driving", "bicycle", "serves the profile car, not bicycle"),
        ("walking", "car", "serves the profile foot, not car"),
        (None, "foot", "cannot be shown to serve the profile foot"),
    ],
)
def test_a_server_must_serve_the_profile(serve, mode, profile, refusal):
    server = serve(lambda r: r.table(routes=[{"legs": [{"steps": [{"mode": mode}]}]}]))
    with pytest.raises(InputError, match=refusal) if refusal else contextlib.nullcontext():
        assert Roads(server.url, profile).matrices(TWO)[0][0, 1] > 0
