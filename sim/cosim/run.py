"""A whole cosim run: write the script, play it in a simulator, and judge the report."""

import dataclasses
import os
import pickle
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from tqdm import tqdm

from ...gen import Core, load_core
from ...model.errors import InputError, ToolError
from ...model.storage import cache_folder, replacing
from ..simulators import BenchResult, find_simulator, run_bench
from .frames import ITERATIONS_SHIFT, SUCCESS
from .golden import GoldenModel
from .results import CosimResult, Failure, ModuleResult
from .scenes import LONE, SUSTAINED, frames_in_flight, write_script
from .scoreboard import Mismatch
from .script import PERIOD_NS, PROGRESS_FILE, REPORT_FILE, SCRIPT_FILE, Report, Script

MAX_FRAMES = 100_000
MAX_BITS = 200_000_000
"""Frames × code length, because a run is held in memory."""
WAVEFORM_CYCLES = 20_000
_MEND = "write the core again with `ldpcgen verilog`"


def cosimulate(
    core: Core | str | Path,
    *,
    simulator: str = "verilator",
    frames: int = 200,
    seed: int = 0,
    only: str | None = None,
    waveforms: str | Path | None = None,
    timeout_seconds: float = 60,
    progress: bool = False,
) -> CosimResult:
    """Simulate the Verilog files of a core and compare every frame with the golden model.

    ``only`` is ``decoder`` or ``encoder``. A module that fails leaves a waveform in the folder ``waveforms``, by
    default ``cosim`` in the core's. A hang is found by counting clocks; ``timeout_seconds`` is the longest that
    100 of them may take.
    """
    core = core if isinstance(core, Core) else load_core(core)
    most = min(MAX_FRAMES, MAX_BITS // max(code.n for code in core.spec.codes))
    if not 1 <= frames <= most:
        raise InputError(f"--frames must be 1 to {most} for this core, got {frames}; for more, run again with --seed")
    if seed < 0:
        raise InputError(f"--seed must be 0 or more, got {seed}")
    if not 0 < timeout_seconds < float("inf"):
        raise InputError(f"--timeout must be a positive number of seconds, got {timeout_seconds}")
    models = [GoldenModel(core, role) for role in ([only] if only else core.spec.modules)]
    for path in (path for golden in models for path in core.simulation_sources(golden.role)):
        if not path.is_file():
            raise InputError(f"{path} is missing; {_MEND}")
    version = find_simulator(simulator).version
    modules = {}
    for golden in models:
        with tempfile.TemporaryDirectory(prefix="ldpcgen-") as scratch:
            run = _Run(golden, write_script(golden, frames, seed), simulator, Path(scratch), timeout_seconds)
            modules[golden.role] = run.judge(frames, waveforms, progress)
    return CosimResult(core=core.folder, simulator=simulator, simulator_version=version, seed=seed, modules=modules)


class _Run:
    def __init__(self, golden: GoldenModel, script: Script, simulator: str, folder: Path, seconds: float):
        self.golden, self.script, self.simulator, self.folder = golden, script, simulator, folder
        self.frames = [frame for scene in script.scenes for frame in scene.frames]
        self.scene_of = [scene.name for scene in script.scenes for _ in scene.frames]
        self.seconds = seconds

    def judge(self, asked: int, waveforms: str | Path | None, progress: bool) -> ModuleResult:
        with self._progress_bar(progress):
            bench = self._simulate(self.script)
        report, answered = self._report(bench), self._answered()
        failure = self._first_failure(report)
        if failure and not bench.timed_out:
            failure = dataclasses.replace(failure, waveform=self._keep_waveform(report, waveforms))
        wrong = sum(mismatch.frame < asked for mismatch in report.mismatches) + max(0, asked - answered)
        latencies = [end - begin for begin, end in zip(report.began, report.ended, strict=True)]
        lone, sustained = self._during(LONE, latencies), self._during(SUSTAINED, latencies)
        # A decoder emits its interleaved frames in bursts, so only whole groups give the true interval.
        group = frames_in_flight(self.golden)
        steady = self._during(SUSTAINED, report.ended)[group:-group]
        users = [frame.expected.user or 0 for frame in self.frames]
        decoded = Counter(user >> ITERATIONS_SHIFT for user in users if user & SUCCESS)
        return ModuleResult(
            frames=asked,
            extra_frames=len(self.frames) - asked,
            mismatches=max(wrong, int(failure is not None)),
            cycles_per_frame=(steady[-1] - steady[0]) / (len(steady) - 1) if steady else None,
            latency_cycles=lone[0] if lone else None,
            loaded_latency_cycles=max(sustained, default=None),
            cases=dict(Counter(frame.kind for frame in self.frames)),
            iterations=dict(sorted(decoded.items())) if self.golden.decoder else None,
            failure=failure,
        )

    def _during(self, scene: str, values: list[int]) -> list[int]:
        """Of a value for each frame that came out, those of one scene; none unless it was played to its end."""
        places = [index for index, name in enumerate(self.scene_of) if name == scene]
        return [values[index] for index in places] if places[-1] < len(values) else []

    def _simulate(self, script: Script, waves_from: int | None = None) -> BenchResult:
        (self.folder / SCRIPT_FILE).write_bytes(pickle.dumps(script))
        core, role = self.golden.core, self.golden.role
        return run_bench(
            core.simulation_sources(role),
            core.module_name(role),
            f"{__package__}.bench",
            self.simulator,
            folder=self.folder,
            environment={"COCOTB_REWRITE_ASSERTION_FILES": ""},
            deadline_seconds=self.seconds,
            heartbeat=PROGRESS_FILE,
            waves=waves_from is not None,
            waves_from_ns=PERIOD_NS * (waves_from or 0),
        )

    def _answered(self) -> int:
        path = self.folder / PROGRESS_FILE
        return path.stat().st_size if path.exists() else 0

    def _report(self, bench: BenchResult) -> Report:
        if bench.passed:
            report = pickle.loads((self.folder / REPORT_FILE).read_bytes())
            if report.missing_ports:
                verilog = self.golden.core.verilog(self.golden.role)
                raise InputError(f"{verilog} has no port {report.missing_ports[0]}; {_MEND}")
            return report
        cause = (*bench.failures, "no test ran")[0].splitlines()[0]
        if not bench.timed_out:
            raise ToolError(f"the bench for the {self.golden.role} broke off under {self.simulator}:\n{cause}")
        frame = min(self._answered(), len(self.frames) - 1)
        return Report(fault=Mismatch(frame=frame, bit=None, problem=f"time-out: {cause} (see --timeout)"))

    def _first_failure(self, report: Report) -> Failure | None:
        first = report.mismatches[0] if report.mismatches else report.fault
        if first is None:
            return None
        case = f"{self.frames[first.frame].kind}, {self.scene_of[first.frame]}"
        return Failure(frame=first.frame, bit=first.bit, seed=self.script.seed, case=case, problem=first.problem)

    def _keep_waveform(self, report: Report, folder: str | Path | None) -> Path | None:
        """Play the same script up to the first failure, tracing from just before that frame went in."""
        began, ended = report.scene_began, report.fault_cycle
        if report.mismatches:
            began, ended = report.began[report.mismatches[0].frame], report.ended[report.mismatches[0].frame]
        traced = dataclasses.replace(self.script, stop_at_mismatch=True)
        waveform = self._simulate(traced, waves_from=max(0, began - 16, ended - WAVEFORM_CYCLES)).waveform
        if waveform is None:
            return None
        core = self.golden.core
        if folder is None:
            folder = core.folder / "cosim" if os.access(core.folder, os.W_OK) else cache_folder("waveforms")
        kept = Path(folder) / f"{core.module_name(self.golden.role)}-seed{self.script.seed}{waveform.suffix}"
        with replacing(kept) as scratch:
            shutil.move(waveform, scratch)
        return kept

    @contextmanager
    def _progress_bar(self, shown: bool) -> Iterator[None]:
        done = Event()
        bar = tqdm(total=len(self.frames), desc=self.golden.role, unit="frame", leave=False, disable=not shown or None)

        def follow() -> None:
            while not done.wait(0.2):
                bar.update(self._answered() - bar.n)

        with bar, ThreadPoolExecutor(1) as thread:
            thread.submit(follow)
            try:
                yield
            finally:
                done.set()
