"""The same jobs on one machine, forked and spawned, and on two Celery workers."""

import re
from contextlib import ExitStack
from types import SimpleNamespace

import psutil
import pytest
import requests
from pandas.testing import assert_frame_equal

from gaitdash.pipeline.session import SessionRun
from gaitdash.workspace import Workspace
from tests.server.harness import Server, Tab, Worker, wait_until
from tests.workspace.support import files_holding, steps_of
from validation.faults import Lab

FILES = ("RBDS018runT35.c3d", "RBDS018static.c3d")


@pytest.fixture(scope="module", params=["fork", "celery", "spawn"])
def started(request, tmp_path_factory):
    """A server set up for a proxy, so with a login, that runs `slots` jobs at a time."""
    folder, kind = tmp_path_factory.mktemp("site") / "lab", request.param
    variables = {"app": "tests.server.probed_app", "jobs": 1}
    variables |= {"trusted_proxy": "127.0.0.1", "url_prefix": "/gait"}
    if kind == "celery":
        variables["database_url"] = request.getfixturevalue("new_database")()
        variables["redis_url"] = request.getfixturevalue("redis")
    else:
        variables["start_method"] = kind
    with ExitStack() as stack:
        workspace = stack.enter_context(Workspace(folder, variables.get("database_url")))
        server = Server(folder, **variables)
        workers = [Worker(folder, **variables) for _ in range(2 * (kind == "celery"))]
        for command in (server, *workers):
            stack.callback(command.start().stop)
        for command in (server, *workers):
            command.wait()
        account = ("admin", re.search(r"the password (\S+)", server.output())[1])
        yield SimpleNamespace(
            kind=kind,
            workspace=workspace,
            server=server,
            workers=workers,
            redis_url=variables.get("redis_url"),
            account=account,
            slots=len(workers) or 1,
            tab=Tab(server.url, account),
        )


@pytest.fixture
def site(started):
    """The same, with any worker that another test has killed running again."""
    for worker in started.workers:
        worker.revive()
    return started


def on(*kinds):
    return pytest.mark.parametrize("started", kinds, indirect=True)


# These would cost seconds of imports for each new process under spawn.
where_processes_fork = on("fork", "celery")


def running(site, **order):
    job = site.tab.start("probe", order)
    wait_until(lambda: job.poll() or job.progress)
    return job


def pid_of(job):
    return job.progress["probe-progress.data"]


@pytest.fixture(scope="module")
def expected_steps(data, tmp_path_factory):
    with Workspace(tmp_path_factory.mktemp("alone")) as alone:
        alone.uploads.add([data / "running" / name for name in FILES])
        return steps_of(alone, 1)


def test_a_job_outlives_its_tab_and_gives_the_library_s_results(site, data, expected_steps):
    tab = site.tab.duplicate()
    files = {name: (data / "running" / name).read_bytes() for name in FILES}
    [number] = tab.upload(files)["session_ids"]
    place = {"page": "stiffness", "session": number}
    assert tab.page(**place) is None
    tab.analyse(**place)
    tab.http.close()
    assert "kN/m" in str(wait_until(lambda: site.tab.page(**place)))
    run = SessionRun(site.workspace.session_spec(number), site.workspace.cache)
    assert run.is_ready("RBDS018runT35", "stiffness")
    assert_frame_equal(steps_of(site.workspace, number), expected_steps, check_exact=True)


def test_behind_a_proxy_with_tls_and_a_prefix(site):
    forwarded = {"X-Forwarded-Host": "lab.invalid", "X-Forwarded-Proto": "https"}
    form = dict(zip(("username", "password"), site.account, strict=True))
    with requests.Session() as http:
        http.trust_env = False

        def log_in(origin):
            url, headers = site.server.url + "login?next=/?page=x", forwarded | {"Origin": origin}
            return http.post(url, form, headers=headers, allow_redirects=False)

        assert log_in("https://other.invalid").status_code == 403
        answer = log_in("https://lab.invalid")
        assert answer.headers["Location"] == "/gait/?page=x"
        assert {"Secure", "Path=/gait"} <= set(answer.headers["Set-Cookie"].split("; "))
        stripped = http.get(site.server.url.removesuffix("gait/"), allow_redirects=False)
        assert stripped.headers["Location"] == "/gait/login"
    assert 'src="/gait/assets/upload-client.js' in site.tab.send("GET", "").text


def test_jobs_are_bounded_and_wait_their_turn_visibly(site, tmp_path):
    gate = tmp_path / "gate"
    busy = [running(site, until=str(gate)) for _ in range(site.slots)]
    assert len(set(map(pid_of, busy))) == site.slots
    cancelled, last = (site.tab.start("probe", {"participant": name}) for name in ("No", "Yes"))
    assert not last.poll()
    assert last.props["job-queue"]["children"] == f"Waiting: {site.slots + 1} jobs are ahead."
    site.tab.call("probe-cancel", 1, cancelJob=cancelled.handles["job"])
    gate.touch()
    assert last.wait()["pid"] in map(pid_of, busy)
    assert {"probe-first", "probe-second"} <= last.props.keys()
    assert cancelled.wait() is None
    assert "job-queue" not in busy[0].props
    assert site.workspace.sessions.list("No").total == 0
    assert site.workspace.log.entries()[0].user == "admin"


def test_cancelling_keeps_the_process_warm_and_a_refusal_reaches_the_page(site, tmp_path):
    job = running(site, until=str(tmp_path / "never"), reports=True)
    site.tab.call("probe-cancel", 1, cancelJob=job.handles["job"])
    assert job.wait() is None
    assert "error" not in job.toast()
    refused = site.tab.start("probe", {"refuse": "Enter the mass."})
    assert refused.wait() is None
    assert '"Enter the mass."' in refused.toast()
    assert psutil.Process(pid_of(job)).is_running()


@where_processes_fork
def test_a_cancelled_job_that_does_not_stop_is_killed(site, tmp_path):
    job = running(site, until=str(tmp_path / "never"))
    site.tab.call("probe-cancel", 1, cancelJob=job.handles["job"])
    wait_until(lambda: not psutil.pid_exists(pid_of(job)))
    assert site.tab.start("probe", {}).wait()["pid"] != pid_of(job)


def test_erasure_stops_jobs_and_takes_their_results(site, tmp_path):
    uncollected = site.tab.start("probe", {"refuse": "Zelda has no mass."})
    job = running(site, until=str(tmp_path / "never"), reports=True)
    number = site.workspace.sessions.create("Zelda")
    participant = site.workspace.sessions.get(number).participant_id
    site.tab.call("probe-erase", participant)
    assert files_holding(site.workspace.folder, "Zelda") == []
    for stopped in (job, uncollected):
        assert stopped.wait() is None
        assert "interrupted" in stopped.toast()


@on("fork")
def test_a_job_that_outlives_another_process_s_erasure_leaves_nothing(site, tmp_path):
    job = running(site, until=str(tmp_path / "go"), refuse="Zelda has no mass.")
    site.workspace.erase_session(site.workspace.sessions.create("Zelda"))
    site.workspace.cache.put("0" * 64, "As if the job had written of Zelda")
    (tmp_path / "go").touch()
    assert job.wait() is None
    assert "interrupted" in job.toast()
    assert files_holding(site.workspace.folder, "Zelda") == []


@on("celery")
def test_the_page_is_told_when_redis_fails(site):
    from redis import Redis

    with Redis.from_url(site.redis_url) as redis:
        redis.execute_command("ACL SETUSER default -hset -hmget -getdel -eval")
        try:
            job = site.tab.start("probe", {})
            assert job.wait() is None
        finally:
            redis.execute_command("ACL SETUSER default +@all")
    assert "Redis cannot be used" in job.toast()
    assert site.tab.start("probe", {}).wait()


@where_processes_fork
def test_kills_lose_nothing_and_leave_no_job_stuck(site, data, tmp_path):
    """A few rounds of validation/faults.py."""
    if site.workers:
        lab, targets = LabWithASpareWorker(site, tmp_path / "gate"), ["worker"]
    else:
        lab = Lab(site.workspace, site.server, site.server, site.tab)
        targets = ["job process", "server"]
    for target in targets:
        lab.round(target)
    assert lab.tally["uploads acknowledged"] > len(targets)
    if "server" in targets:
        assert "password" not in site.server.output()


class LabWithASpareWorker(Lab):
    """One worker is kept busy until the other, which has the analysis, is killed."""

    def __init__(self, site, gate):
        busy = pid_of(running(site, until=str(gate)))
        [free] = [w for w in site.workers if busy not in [p.pid for p in w.job_processes()]]
        super().__init__(site.workspace, site.server, free, site.tab)
        self.gate, self.redis_url = gate, site.redis_url

    def recover(self):
        from redis import Redis

        self.gate.touch()
        with Redis.from_url(self.redis_url) as redis:
            # Spare the test the ten seconds in which a dead worker's sign of life runs out.
            for key in redis.scan_iter("gaitdash:alive:*"):
                assert redis.ttl(key) != -1, "it would never run out"
                redis.pexpire(key, 500)
