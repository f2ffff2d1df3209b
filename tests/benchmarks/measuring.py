"""Timing in this process, and time and memory of a command in another."""

import os
import resource
import subprocess
import sys
import time

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(ours, baseline, rounds=5, baseline_rounds=None):
    """The best time of each, taken in turns so that a busy machine slows both."""
    own, other = [], []
    for round in range(rounds):
        own.append(seconds(ours))
        other += [seconds(baseline)] if round < (baseline_rounds or rounds) else []
    return min(own), min(other)


def middle_round(ours, baseline, rounds):
    """The times of the round with the median ratio. With both cores busy, best times are too much a matter of luck."""
    times = [(seconds(ours), seconds(baseline)) for _ in range(rounds)]
    return sorted(times, key=lambda pair: pair[0] / pair[1])[rounds // 2]


def command(*arguments, address_space=None):
    """The seconds, peak resident bytes and output of a command, which must succeed."""

    def limit():
        if address_space:
            resource.setrlimit(resource.RLIMIT_AS, (address_space, address_space))

    # The peak is read by the command itself: the kernel's own count would include what it inherited from us.
    code = (
        "import sys; from xtrend_tui.cli.main import run; status = run(sys.argv[1:]); "
        "print(*(line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line), file=sys.stderr); "
        "sys.exit(status)"
    )
    start = time.perf_counter()
    line = [sys.executable, "-c", code, *map(str, arguments)]
    done = subprocess.run(line, capture_output=True, text=True, env=os.environ | ONE_THREAD, preexec_fn=limit)
    assert done.returncode == 0, done.stderr
    return time.perf_counter() - start, 1024 * int(done.stderr.split()[-1]), done.stdout


def faster(work, times, least):
    ours, baseline = times
    return (
        work,
        _time(ours),
        _time(baseline),
        f"{baseline / ours:.3g} times faster",
        f"≥ {least}",
        baseline / ours >= least,
    )


def at_most(work, times, most):
    ours, baseline = times
    return (
        work,
        _time(ours),
        _time(baseline),
        f"{ours / baseline:.2f} times as long",
        f"≤ {most}",
        ours / baseline <= most,
    )


def _time(value):
    return f"{1000 * value:.3g} ms" if value < 1 else f"{value:.3g} s"
