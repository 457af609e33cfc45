"""`robauction solve`."""

import argparse
import json
from typing import Any

from robauction.files.loading import load
from robauction.solvers.dispatch import DEFAULT_TIME_LIMIT, solve


def register(commands: Any) -> None:
    parser = commands.add_parser("solve")
    parser.add_argument("file")
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--time-limit", type=float, default=DEFAULT_TIME_LIMIT)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    print(json.dumps(solve(load(arguments.file), arguments.method, time_limit=arguments.time_limit).to_dict()))
