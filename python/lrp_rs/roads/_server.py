"""OSRM's HTTP interface, at an address that the user gave."""

from __future__ import annotations

import json
import re
from http.client import responses
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError
from ._engine import Engine, Refusal
from ._http import Connection, Dropped, Reply

_CODES = {"NoSegment", "NoRoute", "NoTable", "TooBig", "NotImplemented", "DisabledDataset"} | {
    f"Invalid{part}" for part in ("Url", "Service", "Version", "Options", "Query", "Value")
}
_TOO_LONG_STATUSES = (413, 414, 431)
# No server drops a URL of this many characters for its length.
_SHORT_URL = 2000
_PASTED_REQUEST = re.compile(r"(.*)/(?:table|route|nearest)/v1(?:/([^/]+)(/.*)?)?")
# OSRM pays no heed to the profile in a URL, but names the mode of travel in a route's steps.
_PROFILE_OF_MODE = {"driving": "car", "cycling": "bicycle", "pushing bike": "bicycle", "walking": "foot"}
_PROFILE_OF_WORD = _PROFILE_OF_MODE | {
    "bike": "bicycle",
    "bicycle": "bicycle",
    "foot": "foot",
    "walk": "foot",
}


class Server(Engine):
    # osrm-routed's default limit is 100 × 100 cells, and such a URL is under the 8 kB that proxies allow.
    side = 100

    def __init__(self, url: str, profile: str, timeout: float) -> None:
        self._connection = Connection(url, timeout)
        self.name, self._root, self._profile = self._connection.name, self._connection.path, profile
        self._wanted, self._is_checked = profile, False
        self._own_options = [self._connection.query] if self._connection.query else []
        if pasted := _PASTED_REQUEST.fullmatch(self._root):
            if pasted[3]:
                raise InputError("give the server's URL without a request: leave out the coordinates")
            self._root, self._profile = pasted[1], pasted[2] or profile
            if profile == "car":
                self._wanted = _PROFILE_OF_WORD.get(self._profile, profile)

    def close(self) -> None:
        self._connection.close()

    def check_profile(self, spot: Floats) -> None:
        """A server that tells no mode passes for cars, as nearly all are, and for nothing else."""
        if self._is_checked:
            return
        try:
            answer = self._ask("route", np.array([spot, spot]), None, ["overview=false", "steps=true"])
            modes = {step["mode"] for leg in answer["routes"][0]["legs"] for step in leg["steps"]}
        except (InputError, LookupError, TypeError):
            modes = set()
        served = sorted({_PROFILE_OF_MODE[mode] for mode in modes if mode in _PROFILE_OF_MODE})
        if served and self._wanted not in served:
            raise InputError(
                f"{self.name} serves the profile {served[0]}, not {self._wanted}; give a server "
                f"that was built for it, or set the profile (--road-profile) to {served[0]}"
            )
        if not served and self._wanted != "car":
            raise InputError(f"{self.name} cannot be shown to serve the profile {self._wanted}")
        self._is_checked = True

    def _table(self, points: Floats, origins: range, destinations: range, radius: float | None) -> Any:
        ends = {"sources": origins, "destinations": destinations}
        options = [f"{key}={';'.join(map(str, at))}" for key, at in ends.items() if len(at) < len(points)]
        answer = self._ask("table", points, radius, [*options, "annotations=duration,distance"])
        if answer.get("fallback_speed_cells"):
            raise InputError(
                f"{self.name}: the table holds estimates, not roads; leave fallback_speed out of the URL"
            )
        return answer

    def _route(self, points: Floats, radius: float) -> Any:
        options = ["overview=full", "geometries=polyline6", "continue_straight=false"]
        return self._ask("route", points, radius, options)

    def _ask(self, service: str, points: Floats, radius: float | None, options: list[str]) -> Any:
        places = ";".join(f"{longitude:.6f},{latitude:.6f}" for longitude, latitude in points.tolist())
        # A server may have a default radius, and would then refuse every site for the sake of one.
        radiuses = ";".join(["unlimited" if radius is None else f"{radius:g}"] * len(points))
        query = "&".join([*options, f"radiuses={radiuses}", "generate_hints=false", *self._own_options])
        target = f"{self._root}/{service}/v1/{self._profile}/{places}?{query}"
        try:
            reply = self._connection.get(target)
        except Dropped as error:
            raise Refusal(str(error), "TooBig" if len(target) > _SHORT_URL else "") from None
        return self._answer(reply)

    def _answer(self, reply: Reply) -> Any:
        try:
            answer = json.loads(reply.body, parse_constant=str)
        except (ValueError, RecursionError):
            answer = None
        code = answer.get("code") if isinstance(answer, dict) else None
        if code == "Ok" and reply.status == 200:
            return answer
        status = f"HTTP {reply.status} {responses.get(reply.status, '')}".strip()
        # A server may repeat a part of the request, so its own words could give a key away.
        is_private = self._connection.may_hold_secrets
        if reply.status in _TOO_LONG_STATUSES:
            raise Refusal(f"{self.name}: the server answered {status}, even to a short request", "TooBig")
        if isinstance(code, str) and code != "Ok":
            words = f"{code}: {answer.get('message', status)}"
            if is_private:
                words = code if code in _CODES else status
            raise Refusal(f"{self.name}: the server answered {words[:200]!r}", code)
        if 300 <= reply.status < 400:
            raise InputError(f"{self.name}: the server redirects ({status}); give the URL that it leads to")
        if reply.status != 200:
            raise InputError(f"{self.name}: the server answered {status}")
        opening = "" if is_private else f"; it begins {reply.body[:60].decode(errors='replace')!r}"
        raise InputError(f"{self.name}: the answer is not OSRM's{opening}")
