"""Print the table of docs/performance.md, on Linux: python -m tests.benchmarks [NAME ...]"""

import contextlib
import sys
import tempfile

from threadpoolctl import threadpool_limits

from tests.benchmarks import growth, ratios, scale, waiting

BENCHMARKS = (
    *(waiting.daily_command, waiting.daily_app, waiting.jobs, ratios.first_screen, ratios.redraw, ratios.reading),
    *(ratios.median, ratios.rate, ratios.decomposition, ratios.gev, ratios.levels),
    *(growth.long_records, growth.many_rates, growth.grid, growth.cancelling, scale.scale),
)

if __name__ == "__main__":
    print("| work | ours | baseline | result | target | met |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), threadpool_limits(1):
        for benchmark in BENCHMARKS:
            if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
                for *cells, met in benchmark():
                    print("|", " | ".join([*cells, "yes" if met else "**no**"]), "|", flush=True)
