"""Asking the ports of processes that a test has started for an answer, on loopback."""

import socket
import ssl
from contextlib import suppress

import psutil
from distributed.protocol import dumps
from distributed.protocol.utils import pack_frames

from splashdown.campaign import tls

LOOPBACK = "127.0.0.1"
PATIENCE = 120
HTTP = b"GET /health HTTP/1.0\r\n\r\n"
_FRAMES = pack_frames(dumps({"compression": None, "python": (3, 11, 0), "pickle-protocol": 4}))
DASK = len(_FRAMES).to_bytes(8, "little") + _FRAMES
"""The first message of a Dask client."""
_TLS_ALERT = b"\x15\x03"


def family(pid):
    return [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]


def listening(processes):
    sockets = [each for process in processes for each in process.net_connections()]
    addresses = {each.laddr for each in sockets if each.status == psutil.CONN_LISTEN}
    assert {address.ip for address in addresses} <= {LOOPBACK}
    return {address.port for address in addresses}


def client(key=None):
    """It trusts any server, so that a refusal is the server's."""
    if key:
        context = tls.security([key] * 3).get_connection_args("client")["ssl_context"]
    else:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    return context


def answers(port, message, context=None):
    """False only if the server hangs up: silence is an error."""
    link = socket.create_connection((LOOPBACK, port), PATIENCE)
    with (
        link,
        suppress(ssl.SSLError, ConnectionError),
        context.wrap_socket(link) if context else link as stream,
    ):
        stream.sendall(message)
        return stream.recv(2) not in (b"", _TLS_ALERT)
    return False


STRANGERS = {
    "tcp": (DASK,),
    "http": (HTTP,),
    "tls without a certificate": (DASK, client()),
    "tls with another run's": (DASK, client(tls.new_key())),
}


def admitted(ports):
    """The strangers that get an answer from any of the ports."""
    return {kind for kind, how in STRANGERS.items() for port in ports if answers(port, *how)}


def holding_a_key(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return [path for path in files if b"PRIVATE KEY" in path.read_bytes()]
