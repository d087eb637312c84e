"""A real scheduler and two worker processes, on loopback only."""

import os
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from eegreview.archive.cluster import connected_cluster, is_unprotected
from eegreview.detection.parallel import parallel_map
from tests.archive.loudness import contents, planted_edf

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, sys, distributed
async def serve():
    async with distributed.Worker(
        sys.argv[1], host="127.0.0.1", dashboard_address="127.0.0.1:0", nthreads=1,
        name=sys.argv[2], local_directory=sys.argv[3],
    ) as worker:
        await worker.finished()
asyncio.run(serve())
"""


@pytest.fixture
def tls_settings(tmp_path):
    """A throwaway certificate that every role presents and trusts."""
    made = distributed.Security.temporary()
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    certificate.write_text(made.tls_ca_file, "ascii")
    key.write_text(made.tls_client_key, "ascii")
    tls = {"ca-file": str(certificate)} | {
        role: {"cert": str(certificate), "key": str(key)}
        for role in ("client", "scheduler", "worker")
    }
    settings = {"distributed": {"comm": {"require-encryption": True, "tls": tls}}}
    with dask.config.set(dask.config.merge(dask.config.config, settings)):
        yield dask.config.serialize(settings)


@pytest.fixture
def cluster(tls_settings, tmp_path):
    """The scheduler, and its worker processes by name."""
    environment = os.environ | {
        "DASK_INTERNAL_INHERIT_CONFIG": tls_settings,
        "PYTHONPATH": str(Path(__file__).parents[2]),
    }
    with ExitStack() as stack:
        local = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0,
                host="127.0.0.1",
                protocol="tls",
                security=distributed.Security(),
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
            )
        )
        workers = {}
        for name in ("first", "second"):
            command = [sys.executable, "-c", WORKER, local.scheduler_address, name, str(tmp_path)]
            workers[name] = stack.enter_context(subprocess.Popen(command, env=environment))
            stack.callback(workers[name].kill)
        wait_until(lambda: len(local.scheduler.workers) == 2)
        yield local.scheduler, workers


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def kill_a_busy_worker(scheduler, workers):
    """Returns the thread that does it, once each worker has had a task."""

    def busy():
        states = list(scheduler.workers.values())
        return scheduler.n_tasks >= 5 and next((s.name for s in states if s.processing), None)

    killer = threading.Thread(target=lambda: workers[wait_until(busy)].kill())
    killer.start()
    return killer


def slow_square(number):
    time.sleep(0.1)
    return number**2, os.getpid()


def test_output_equals_the_local_one_when_a_worker_is_killed(
    detect, folder, out, tmp_path, cluster
):
    scheduler, workers = cluster
    for number in range(6):
        planted_edf(folder / f"{number}/a.edf", 700, (590 + number, 620), {number + 1: 0.8})
    (folder / "junk.edf").write_bytes(b"junk")
    local = detect(into=tmp_path / "local")
    killer = kill_a_busy_worker(scheduler, workers)
    code, _, errors = detect("--scheduler", scheduler.address, pause=0.1)
    killer.join()
    assert scheduler.address.startswith("tls://127.0.0.1:")
    assert sorted(worker.poll() is None for worker in workers.values()) == [False, True]
    assert (code, errors[-1]) == (1, local[2][0])
    assert len(contents(out)) == 18
    assert contents(out) == contents(tmp_path / "local")


def test_feature_extraction_runs_on_the_workers_and_survives_one(cluster):
    scheduler, workers = cluster
    killer = kill_a_busy_worker(scheduler, workers)
    with connected_cluster(scheduler.address):
        squares, processes = zip(*parallel_map(slow_square, range(20)), strict=True)
    killer.join()
    assert squares == tuple(number**2 for number in range(20))
    assert os.getpid() not in processes


def test_a_lost_scheduler_is_one_line(detect, folder, cluster):
    scheduler, _ = cluster
    planted_edf(folder / "a.edf")

    def end_scheduler():
        wait_until(lambda: scheduler.n_tasks or scheduler.tasks)
        scheduler.loop.add_callback(scheduler.close)

    ender = threading.Thread(target=end_scheduler)
    address = scheduler.address
    ender.start()
    code, _, errors = detect("--scheduler", address, pause=30)
    ender.join()
    # Closing the cluster would otherwise call the scheduler for half a minute.
    dask.config.set({"distributed.comm.timeouts.connect": "0.1s"})
    assert (code, errors) == (
        1,
        [f"eegreview: {address}: the connection to the scheduler was lost"],
    )


def test_without_a_cluster_features_are_extracted_here():
    reports = []
    results = parallel_map(slow_square, [2, 3], lambda fraction, _: reports.append(fraction))
    assert results == [(4, os.getpid()), (9, os.getpid())]
    assert reports == [0, 0.5, 1]


def test_a_scheduler_that_refuses_is_one_line(detect, folder, monkeypatch):
    def refuse(*_, **__):
        raise OSError("Timed out\ntrying to connect")

    monkeypatch.setattr(distributed, "Client", refuse)
    planted_edf(folder / "a.edf")
    cause = "cannot connect to the scheduler: Timed out trying to connect"
    assert detect("--scheduler", "tls://mock")[::2] == (1, [f"eegreview: tls://mock: {cause}"])


def test_without_dask_the_extra_is_named(detect, folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    planted_edf(folder / "a.edf")
    (error,) = detect("--scheduler", "tls://mock")[2]
    assert "eegreview[dask]" in error


@pytest.mark.parametrize(
    ("address", "warned"),
    [("tcp://ward:8786", True), ("ward:1", True), ("tls://ward:1", False), ("127.0.0.1:1", False)],
)
def test_only_plain_traffic_that_leaves_the_machine_is_warned_of(address, warned):
    assert is_unprotected(address) is warned
