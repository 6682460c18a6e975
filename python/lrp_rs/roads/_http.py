"""GET requests to a server whose URL may hold a password or a key, which nothing here shows."""

from __future__ import annotations

import logging
import queue
import threading
import urllib.request
from http.client import BadStatusLine, IncompleteRead
from typing import Any, NamedTuple
from urllib.parse import unquote

import urllib3
from urllib3 import exceptions

from .._base.errors import InputError

_RETRIES, _BACKOFF_SECONDS = 2, 0.5
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
_MAX_ANSWER_BYTES = 64 * 1024**2
_THIS_MACHINE = ("localhost", "127.0.0.1", "[::1]")
_THREAD_NAME = "lrp_rs roads"

# urllib3 logs each URL in full.
for _part in ("connection", "connectionpool", "poolmanager", "util.retry"):
    logging.getLogger(f"urllib3.{_part}").addFilter(lambda record: record.threadName != _THREAD_NAME)


class Reply(NamedTuple):
    status: int
    body: bytes


class Dropped(InputError):
    """The server hung up without a word, as OSRM does on a long URL."""


class Connection:
    """`name` is the URL's scheme, host and port. Any other part may hold a secret."""

    def __init__(self, url: str, timeout: float) -> None:
        try:
            parts = urllib3.util.parse_url(url.strip())
        except ValueError:
            parts = urllib3.util.Url()
        # An @ after the host means a password with a / or the like, which would go to the wrong host.
        if parts.scheme not in ("http", "https") or not parts.host or "@" in parts._replace(auth=None).url:
            raise InputError(
                "a server's URL must look like http://HOST:PORT, "
                "with any @, /, ? or # in a password or key percent-encoded"
            )
        self.name = f"{parts.scheme}://{parts.netloc}"
        self.path, self.query = (parts.path or "").rstrip("/"), parts.query or ""
        self.may_hold_secrets = bool(parts.auth or self.path or self.query)
        self._timeout = timeout
        self._headers = urllib3.make_headers(
            user_agent="lrp_rs", basic_auth=parts.auth and _login(parts.auth)
        ) | {"Accept": "application/json"}
        self._pool = _pool_for(parts)

    def close(self) -> None:
        self._pool.clear()

    def get(self, target: str) -> Reply:
        """The reply, after a few more tries where the fault may pass."""
        # A socket's timeout starts anew with each byte, so it never ends an answer that trickles.
        done: queue.SimpleQueue[Reply | Exception] = queue.SimpleQueue()

        def ask() -> None:
            try:
                done.put(self._ask(target))
            except Exception as error:
                done.put(error)

        threading.Thread(target=ask, name=_THREAD_NAME, daemon=True).start()
        try:
            outcome = done.get(timeout=(2 * _RETRIES + 1) * self._timeout + 2**_RETRIES * _BACKOFF_SECONDS)
        except queue.Empty:
            outcome = exceptions.TimeoutError()
        if isinstance(outcome, exceptions.HTTPError):
            raise self._failure(outcome)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _ask(self, target: str) -> Reply:
        retries: urllib3.Retry = _Retry(
            _RETRIES,
            other=0,
            status_forcelist=_PASSING_STATUSES,
            backoff_factor=_BACKOFF_SECONDS,
            backoff_max=self._timeout,
            raise_on_status=False,
        )
        while True:
            response = self._pool.request(
                "GET",
                self.name + target,
                headers=self._headers,
                retries=retries,
                timeout=self._timeout,
                redirect=False,
                preload_content=False,
            )
            try:
                return self._read(response)
            except exceptions.ProtocolError as error:
                # The body is read here, to bound its size, so a fault in it is counted here too.
                retries = (response.retries or retries).increment("GET", error=error)

    def _read(self, response: urllib3.BaseHTTPResponse) -> Reply:
        body = bytearray()
        for chunk in response.stream():
            body += chunk
            if len(body) > _MAX_ANSWER_BYTES:
                response.close()
                raise InputError(f"{self.name}: the answer is over the limit of {_MAX_ANSWER_BYTES:,} bytes")
        return Reply(response.status, bytes(body))

    def _failure(self, failure: exceptions.HTTPError) -> InputError:
        """In our own words, since the library's quote the URL."""
        error: BaseException = getattr(failure, "reason", None) or failure
        inner = error.args[-1] if isinstance(error, exceptions.ProtocolError) else error.__cause__
        if isinstance(error, exceptions.ProxyError):
            cause = "the proxy cannot be used; see the variables HTTP_PROXY, HTTPS_PROXY and NO_PROXY"
        elif isinstance(inner, ConnectionRefusedError):
            cause = "the connection was refused; is an OSRM server running there?"
        elif isinstance(error, exceptions.NewConnectionError):
            cause = f"the server cannot be reached: {getattr(inner, 'strerror', inner)}"
        elif isinstance(error, exceptions.TimeoutError):
            cause = f"the server gave no answer within {self._timeout:g} s; see timeout (--road-timeout)"
        elif isinstance(error, exceptions.SSLError):
            cause = f"no secure connection could be made: {error}"
        elif isinstance(inner, ConnectionError):
            return Dropped(f"{self.name}: the server closed the connection without an answer")
        elif isinstance(inner, IncompleteRead):
            cause = "the server's answer is cut off"
        elif isinstance(inner, BadStatusLine):
            cause = "the answer is not HTTP; is that an OSRM server?"
        else:
            cause = f"the request failed ({type(error).__name__})"
        return InputError(f"{self.name}: {cause}")


class _Retry(urllib3.Retry):
    """A server that is silent is waited for once, and none is waited for longer than the timeout."""

    def increment(self, *arguments: Any, **keywords: Any) -> _Retry:
        error = keywords.get("error")
        if isinstance(error, exceptions.TimeoutError) and not isinstance(
            error, exceptions.NewConnectionError
        ):
            raise error
        return super().increment(*arguments, **keywords)

    def parse_retry_after(self, retry_after: str) -> float:
        try:
            return min(super().parse_retry_after(retry_after), self.backoff_max)
        except exceptions.InvalidHeader:
            return 0


def _login(auth: str) -> str:
    """urllib3 encodes a login as Latin-1, and servers expect UTF-8."""
    return unquote(auth if ":" in auth else f"{auth}:", "latin-1")


def _pool_for(server: urllib3.util.Url) -> urllib3.PoolManager:
    address = urllib.request.getproxies().get(server.scheme or "")
    if not address or server.host in _THIS_MACHINE or urllib.request.proxy_bypass(server.netloc or ""):
        return urllib3.PoolManager()
    try:
        proxy = urllib3.util.parse_url(address if "://" in address else f"http://{address}")
        login = urllib3.make_headers(proxy_basic_auth=proxy.auth and _login(proxy.auth))
        return urllib3.ProxyManager(proxy._replace(auth=None).url, proxy_headers=login)
    except ValueError:
        raise InputError(f"the proxy for {server.scheme} must be a URL such as http://HOST:PORT") from None
