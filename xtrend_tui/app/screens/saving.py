"""The dialogs that save a config and export results."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from textual.app import App

from xtrend_tui.app.jobs import Jobs
from xtrend_tui.app.screens.form import Field, Form
from xtrend_tui.app.screens.question import Question
from xtrend_tui.app.session import Session
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress
from xtrend_tui.files.output import WouldOverwrite
from xtrend_tui.runs.export import export, save_config

_Write = Callable[[Path, dict[str, str], bool, Progress], str]
"""Takes the place, the form's values and whether to overwrite. Returns what to tell the user."""


class Saving:
    """Remembers the places that were used. Each dialog calls `then` once its files are safe."""

    def __init__(self, app: App[Any], jobs: Jobs) -> None:
        self._app, self._jobs = app, jobs
        self._places: dict[str, str] = {}

    def save_config(self, session: Session, then: Callable[[], None]) -> None:
        def write(path: Path, _: dict[str, str], overwrite: bool, progress: Progress) -> str:
            path = path if path.suffix.lower() == ".toml" else Path(f"{path}.toml")
            save_config(session.analysis, replace(session.run, progress=progress), path, overwrite=overwrite)
            return f"Saved {path}. Open it here again, or repeat it with: xtrend-tui run {path}"

        place = Field(
            "place", "File", "It holds every choice, and where the data are.", f"{session.run.sources[0].stem}.toml"
        )
        self._ask("Save the config", [place], write, then)

    def export(self, session: Session, then: Callable[[], None]) -> None:
        def write(folder: Path, values: dict[str, str], overwrite: bool, progress: Progress) -> str:
            run = replace(session.for_export().changed(figures=values["figures"]), progress=progress)
            return (
                f"Wrote {len(export(session.analysis, run, folder, overwrite=overwrite))} files to {folder}. "
                "Start with report.html."
            )

        help = "It gets a report, the figures, the tables and the config."
        place = Field("place", "Folder", help, f"{session.run.sources[0].stem}-{session.analysis.name}")
        figures = Field.of_setting(session.analysis.settings.definitions()["figures"], session.run.chosen.figures, None)
        self._ask("Export the results", [place, figures], write, then)

    def _ask(self, title: str, fields: list[Field], write: _Write, then: Callable[[], None]) -> None:
        def submit(form: Form, overwrite: bool = False) -> None:
            values = form.values
            if not values["place"]:
                form.reject("Give a name.")
                return

            def done(message: str) -> None:
                self._places[title] = values["place"]
                form.accept()
                self._app.notify(message, markup=False, timeout=6)
                then()

            def failed(error: InputError) -> None:
                if isinstance(error, WouldOverwrite):
                    answers = {"Choose another name": None, "Replace it": lambda: submit(form, True)}
                    self._app.push_screen(Question(f"{values['place']} exists already.", answers))
                else:
                    form.reject(str(error), "place")

            self._jobs.start(
                lambda progress: write(_expanded(values["place"]), values, overwrite, progress), done, failed
            )

        fields[0] = replace(fields[0], text=self._places.get(title, fields[0].text), is_path=True)
        self._app.push_screen(Form(title, fields, submit, self._jobs.cancel))


def _expanded(place: str) -> Path:
    try:
        return Path(place).expanduser()
    except RuntimeError:  # "~nobody" is then just a name.
        return Path(place)
