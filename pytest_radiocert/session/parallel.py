"""A run under pytest-xdist: one bench to a worker, and one record for all."""

import os
import signal
import threading
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import Any

import pytest

from ..bench.lock import await_guardians
from ..job.load import Job
from ..job.order import soak_of
from ..job.run import Run
from ..job.workers import left_unsafe, merge_workers
from ..messages import restored, stored
from ..plan import Case

#: The controller holds this lock for as long as the workers are to go on.
_LEASH = "workers.lock"


class Controller:
    """In the process that hands out the cases. It touches no instrument."""

    def __init__(self, config: pytest.Config, run: Run, jobs: Sequence[Job]) -> None:
        from filelock import FileLock

        self._run, self._refusals = run, list[str]()
        self._jobs, self._dead = jobs, list[str]()
        self._leash = FileLock(run.folder / _LEASH)
        self._leash.acquire()
        run.signals.install()
        # A new worker would take over a bench in an unknown state, and the cases must keep their order.
        config.option.maxworkerrestart, config.option.loadscopereorder = "0", False

    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["radiocert_folder"] = str(self._run.folder)

    @pytest.hookimpl(tryfirst=True)
    def pytest_xdist_make_scheduler(self, config: pytest.Config, log: Any) -> Any:
        from xdist.scheduler import EachScheduling, LoadScopeScheduling

        if self._run.job.each_unit:
            return EachScheduling(config, log)
        cases = self._run.job.plan.required()

        class BySoak(LoadScopeScheduling):  # type: ignore[misc]
            def _split_scope(self, nodeid: str) -> str:
                """Cases that share a soak or a set-up stay together. The others go out test by test."""
                key = nodeid.partition("::")[2]
                case = cases.get(key, Case())
                return repr(soak_of(case) if case.climate or case.setup else (key.partition("[")[0], case.voltage_v))

        return BySoak(config, log)

    def pytest_testnodedown(self, node: Any, error: object) -> None:
        output = getattr(node, "workeroutput", None)
        if output is None:
            self._dead.append(node.gateway.id)
        else:
            unsafe = restored(output.get("radiocert_unsafe", []))
            self._run.unsafe += [text for text in unsafe if text not in self._run.unsafe]
            self._refusals += filter(None, [output.get("radiocert_refusal")])

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self) -> Generator[None, object, object]:
        try:
            return (yield)
        except KeyboardInterrupt:
            if self._refusals:
                raise pytest.UsageError(*dict.fromkeys(self._refusals)) from None
            raise
        finally:
            self._run.signals.shield()
            self._leash.release()

    def gather(self, config: pytest.Config) -> None:
        """Wait until every worker has made its bench safe and ended, and merge their records."""
        self._leash.release()
        manager = getattr(config.pluginmanager.getplugin("dsession"), "nodemanager", None)
        if manager is not None:
            manager.group.terminate(120)
        for worker in self._dead:
            job = self._jobs[int(worker.removeprefix("gw")) % len(self._jobs)]
            if not job.bench.file.simulated:
                await_guardians(job.addresses(), lambda text: None)
                self._run.unsafe += left_unsafe(self._run.folder, worker)
        merge_workers(self._run.folder)
        (self._run.folder / _LEASH).unlink(missing_ok=True)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Generator[None]:
        self.gather(session.config)
        if self._dead and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        return (yield)

    def pytest_unconfigure(self) -> None:
        self._run.signals.restore()


class Worker:
    """In a process that has a bench."""

    def __init__(self, config: Any, run: Run, record: Path) -> None:
        self._output, self._run, self._record = config.workeroutput, run, record

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtestloop(self) -> Generator[None, object, object]:
        finished = threading.Event()
        threading.Thread(target=self._follow, args=(finished,), daemon=True).start()
        try:
            return (yield)
        except pytest.UsageError as error:
            self._output["radiocert_refusal"] = str(error)
            raise pytest.exit.Exception(str(error), returncode=pytest.ExitCode.INTERRUPTED) from None
        finally:
            finished.set()
            self._output["radiocert_unsafe"] = stored(self._run.unsafe)

    def _follow(self, finished: threading.Event) -> None:
        """Stop this worker when the controller lets go, whether by Ctrl-C or by being killed."""
        from filelock import FileLock, Timeout

        while not finished.wait(0.2):
            try:
                with FileLock(self._record / _LEASH, timeout=0):
                    break
            except Timeout:
                continue
        else:
            return
        if os.name == "posix":
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        else:
            signal.raise_signal(signal.SIGINT)
