import subprocess
import sys
import time

import psutil
import pytest

from robauction import InputError
from robauction.jobs.pool import Pool, QueueFullError
from tests import work
from tests.support import ROOT


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def spinning(pool):
    job = pool.submit(work.spin)
    eventually(lambda: job.wait(0) or job.progress)
    return job


def result(job):
    eventually(lambda: job.wait(0))
    return job.result


def test_a_worker_is_reused_and_leaves_when_idle():
    pool = Pool(workers=1, patience=60, idle=1)
    jobs = [pool.submit(work.echo, text) for text in "ab"]
    (first, pid), (second, same_pid) = map(result, jobs)
    assert (first, second, pid) == ("a", "b", same_pid)
    eventually(lambda: not psutil.pid_exists(pid))
    assert result(pool.submit(work.echo, "c"))[0] == "c"


def test_stop_ends_the_process_and_keeps_its_progress():
    pool = Pool(patience=60)
    job = spinning(pool)
    pool.stop(job)
    assert job.state == "stopped"
    eventually(lambda: not psutil.pid_exists(job.progress))


def test_the_queue_is_bounded_and_served_in_order():
    pool = Pool(workers=1, places=2, patience=60, idle=0.1)
    running = spinning(pool)
    waiting = [pool.submit(work.echo, text) for text in "ab"]
    assert [pool.place(job) for job in (running, *waiting)] == [0, 1, 2]
    with pytest.raises(QueueFullError, match="Try again"):
        pool.submit(work.echo, "c")
    pool.stop(waiting[0])
    assert pool.place(waiting[1]) == 1
    pool.stop(running)
    assert result(waiting[1])[0] == "b"


def test_a_job_that_nobody_waits_for_is_ended():
    job = spinning(Pool(patience=1))
    assert job.ended.wait(60) and job.state == "abandoned"
    eventually(lambda: not psutil.pid_exists(job.progress))


def test_a_killed_worker_fails_its_job_and_is_replaced():
    pool = Pool(workers=1, patience=60, idle=0.1)
    job = spinning(pool)
    psutil.Process(job.progress).kill()
    result(job)
    assert job.state == "failed" and "killed" in str(job.error)
    assert result(pool.submit(work.echo, "again"))[0] == "again"


def test_an_input_error_reaches_the_caller():
    job = Pool(patience=60, idle=0.1).submit(work.refuse)
    result(job)
    assert isinstance(job.error, InputError) and str(job.error) == "values: no."


def test_a_busy_worker_does_not_outlive_its_parent():
    script = "from tests.jobs.test_jobs import *; print(spinning(Pool(patience=99)).progress, flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as parent:
        pid = int(parent.stdout.readline())
        parent.kill()
    eventually(lambda: gone(pid))


def test_no_thread_waits_on_standard_input_during_a_call():
    assert result(Pool(patience=60, idle=0.1).submit(work.waiting_on_input)) == [False]
