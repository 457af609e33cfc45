"""`robauction` with no command: serve the dashboard."""

import argparse
import contextlib
import socket

from robauction.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="the dashboard's port (default: the first free one from 8501)")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this computer only)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    _check_address(arguments.host, arguments.port)
    from robauction.ui.server import serve  # slow to import, and only this command needs it

    with contextlib.suppress(KeyboardInterrupt):
        serve(arguments.host, arguments.port, open_browser=not arguments.no_browser)


def _check_address(host: str, port: int | None) -> None:
    if port is not None and not 1 <= port <= 65535:
        raise InputError(f"--port is {port}. Choose a port from 1 to 65535.")
    try:
        socket.create_server((host, port or 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        where = host if port is None else f"{host}, port {port}"
        raise InputError(f"Cannot listen on {where}: {error.strerror}. Choose another --port or --host.") from None
