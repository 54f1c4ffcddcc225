"""Options and progress reporting that the commands share."""

import functools
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from explorer.engine.catalogue import DEFAULT_METHOD, METHODS, SPEEDUPS, Options
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.source.profile import VEHICLES, Profile
from explorer.support import atomic
from explorer.support.errors import InputError, printable
from explorer.support.progress import Progress, silent

if TYPE_CHECKING:
    from explorer.graph.graph import Graph

Command = Callable[..., Any]

# Commas separate places, but not the two numbers of `@X,Y`, nor the words of a label in quotes.
_PLACE = re.compile(r'\s*(?:"(?P<label>[^"]*)"\s*|(?P<place>@[^,]*,[^,]*|[^,]*))(?:,|$)')


def split_places(text: str) -> list[str]:
    places = [match["label"] or (match["place"] or "").strip() for match in _PLACE.finditer(text)]
    return places[:-1] if text and not text.endswith(",") else places  # the pattern matches the end too


def _split(context: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(place for value in values for place in split_places(value))


def _places_option(flag: str, name: str, purpose: str) -> Callable[[Command], Command]:
    return click.option(flag, name, multiple=True, metavar="PLACE", callback=_split, help=purpose)


_LABELLED = ", ".join(
    f"{name} (baseline: {method.flaw})" if method.flaw else name for name, method in METHODS.items()
)
sources_option = _places_option("--from", "sources", "n7, e5@0.25, @X,Y or a label; repeat for several.")
targets_option = _places_option("--to", "targets", "Target; repeat for several.")
stops_option = _places_option("--via", "stops", "A stop; repeat for several, in order.")
turning_option = click.option("--turn-at-stops", is_flag=True, help="The route may turn round at a stop.")
methods_option = click.option(
    "--method", "methods", multiple=True, metavar="METHOD", help=f"Repeat to compare. One of {_LABELLED}."
)
speedup_option = click.option(
    "--speedup",
    default="none",
    metavar="NAME",
    help=f"One of {', '.join(SPEEDUPS)}; or several, joined by +.",
)
uturns_option = click.option(
    "--uturns", type=click.Choice(UTURN_POLICIES), help="U-turn policy, in place of the graph's own."
)
_PROFILE_OPTIONS = (
    click.option(
        "--cost",
        metavar="[time|length|drive|COLUMN]",
        help="Free-flow seconds or metres; for OSM also driving time; for a table, any column.",
    ),
    click.option("--vehicle", type=click.Choice(VEHICLES), help="For OSM, SUMO and GMNS; a car by default."),
    click.option("--at", metavar="TIME", help="For OSM: the local day and time, as '2026-03-02 08:00'."),
    click.option("--left-hand", is_flag=True, help="For --cost drive: traffic keeps left."),
    click.option("--bbox", metavar="W,S,E,N", help="For OSM: read only what lies in this box."),
    click.option("--turns", metavar="FILE", help="For a table of edges: that of its turns."),
    click.option("--nodes", metavar="FILE", help="For a table of edges: that of its nodes."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="PART=HEADING",
        help="For a table: such as source=start.",
    ),
    click.option(
        "--crs", metavar="SYSTEM", help="For a table: its coordinates, such as EPSG:32633 or plane."
    ),
)


def profile_options(command: Command) -> Command:
    """The options that choose among the graphs of a file. The command gets them as `profile`."""

    @functools.wraps(command)
    def with_profile(
        cost: str | None,
        vehicle: str | None,
        at: str | None,
        left_hand: bool,
        bbox: str | None,
        turns: str | None,
        nodes: str | None,
        columns: tuple[str, ...],
        crs: str | None,
        **others: Any,
    ) -> Any:
        if not all("=" in each for each in columns):
            raise click.UsageError("Write --column as PART=HEADING, such as source=start.")
        headings = dict(each.split("=", 1) for each in columns)
        profile = Profile.of(cost, vehicle, at, left_hand, bbox, turns, nodes, headings, crs)
        return command(profile=profile, **others)

    for option in reversed(_PROFILE_OPTIONS):
        option(with_profile)
    return with_profile


def chosen_options(
    methods: Sequence[str], speedup: str, most: int | None = None, **flags: Any
) -> list[Options]:
    if most and len(methods) > most:
        raise InputError(f"at most {most} methods fit side by side")
    return [Options(method, speedup, **flags).checked() for method in methods or [DEFAULT_METHOD]]


def require_both_ends(sources: Sequence[str], targets: Sequence[str], stops: Sequence[str] = ()) -> None:
    if bool(sources) != bool(targets):
        raise click.UsageError("--from and --to go together.")
    if stops and not sources:
        raise click.UsageError("--via needs --from and --to.")


def check_output(output: str, *locations: str) -> None:
    """Call before the work: refuses an output that cannot be written, or that is one of these graphs."""
    from explorer.formats.dimacs import coordinate_file
    from explorer.formats.files import project_at
    from explorer.formats.samples import path_of

    inputs: list[str | Path] = [name if name == "-" else path_of(name) for name in locations]
    with suppress(OSError, ValueError):  # reading the graph will say what is wrong with it
        inputs += [path_of(project.find_source()) for project in map(project_at, locations) if project]
        inputs += filter(None, [coordinate_file(Path(path)) for path in inputs])
    chosen = click.get_current_context().params
    inputs += filter(
        None, (chosen.get(kind) for kind in ("turns", "nodes") if isinstance(chosen.get(kind), str))
    )
    atomic.check_output(output, inputs)


def start_quickly() -> None:
    """For the rest of this command, small jobs do not wait for the compiler. Not for measuring times."""
    from explorer.support.dispatch import quick_start

    click.get_current_context().with_resource(quick_start())


def note(text: str) -> None:
    click.echo(printable(text, 2000), err=True)


@contextmanager
def progress_bar(always: bool = False) -> Iterator[Progress]:
    """A callback that draws slow stages on standard error; unless `always`, only on a terminal."""
    from tqdm import tqdm

    terminal, bar, shown = sys.stderr.isatty(), None, ""

    def report(stage: str, share: float | None) -> None:
        nonlocal bar, shown
        if bar is None or stage != shown:
            if bar is not None:
                bar.close()
            layout = "{desc}…" if share is None else "{desc}: {percentage:3.0f}%|{bar}| {remaining} left"
            pace = {"delay": 0 if always else 0.5, "mininterval": 0.1 if terminal else 10, "miniters": 0}
            bar, shown = tqdm(desc=stage, total=1, bar_format=layout, leave=False, smoothing=0, **pace), stage
        bar.update((share or 0) - bar.n)

    try:
        yield report if terminal or always else silent
    finally:
        if bar is not None:
            bar.close()


def open_graph(location: str, profile: Profile | None = None, uturns: str | None = None) -> "Graph":
    from explorer.formats.files import read_graph

    with progress_bar() as progress:
        graph = read_graph(location, profile, progress)
    for warning in graph.report.warnings:
        note(f"{location}: {warning}")
    return graph.with_bans(graph.bans, uturns) if uturns else graph


def require_qt(window: bool) -> None:
    from explorer.app.system import obstacle

    if advice := obstacle(window):
        raise click.ClickException(advice)


def warn_of_preparation(graph: "Graph", variants: Sequence[Options]) -> None:
    from explorer.engine.estimates import preparation_warning

    for warning in filter(None, (preparation_warning(graph, options) for options in variants)):
        note(warning)
