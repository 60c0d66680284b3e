"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Config = Annotated[Path | None, typer.Option("--config", metavar="FILE", help="YAML file of settings.")]
Overrides = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change one setting; may be repeated.")
]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Folder for the results.")]
Planner = Annotated[
    str | None,
    typer.Option(
        "--planner", metavar="NAME", help="Such as tsp, binary or adaptive, or your own as file.py:Class."
    ),
]
Workers = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", help="Runs to make at once; one for each core if unset."),
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Make the runs on this dask cluster.")
]
