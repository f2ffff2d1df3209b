"""The samples and their configs, which ship inside the package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled" / "config").is_dir() else _PACKAGE.parent
"""In a wheel they lie in the package; in a checkout, beside it."""

SAMPLES = {
    "river": "Rate · a daily river whose floods grow more frequent",
    "ordinary": "Rate · a series with peaks, growing more frequent",
    "segmented": "Rate · a sediment core, with ages and durations",
    "extreme": "Rate · floods with dates and sizes",
    "times": "Rate · a bare list of event times",
    "region": "Rate · floods at 9 gauges, with a map",
    "pair": "Rate · two records compared",
    "dated": "Rate · eruptions, each with its dating error",
    "core": "Rate · a core with an ensemble of age models",
    "floods": "Return levels · 80 years of floods that grow",
    "network": "Decomposition · monthly rain at 8 stations",
    "storms": "Outlier test · storm maxima at 120 stations",
}
FIRST_SAMPLES = {"rate": "river", "levels": "floods", "decompose": "network", "outliers": "storms"}


def sample_config(name: str) -> Path:
    return ROOT / "config" / f"{name}.toml"


def sample_files() -> dict[str, dict[str, bytes]]:
    """Each folder's files, for a copy to play with."""
    folders = {folder: sorted((ROOT / folder).iterdir()) for folder in ("config", "sample_data")}
    return {
        folder: {path.name: path.read_bytes() for path in paths if path.is_file()} for folder, paths in folders.items()
    }
