"""The `--scheduler` option, which `detect` and `train` share."""

import argparse
import sys
from contextlib import AbstractContextManager

from eegreview.archive.cluster import Cluster, connected_cluster, is_unprotected


def add_scheduler_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="work on a Dask cluster, such as tls://host:8786; patient data crosses the network",
    )


def cluster_at(address: str) -> AbstractContextManager[Cluster]:
    if address.strip() and is_unprotected(address):
        warning = "patient data will cross the network unencrypted; use tls://"
        print(f"eegreview: {address}: {warning}", file=sys.stderr)
    return connected_cluster(address)
