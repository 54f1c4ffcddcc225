import json
from collections import Counter

import click

from explorer.cli import shared
from explorer.graph.source.profile import Profile
from explorer.support.errors import printable


@click.command()
@click.argument("location", metavar="GRAPH")
@shared.uturns_option
@shared.profile_options
@click.option("--json", "as_json", is_flag=True, help="One JSON object.")
def info(location: str, uturns: str | None, profile: Profile, as_json: bool) -> None:
    """Print a graph's sizes, bans, components and import report."""
    from explorer.engine.statistics import statistics

    shared.start_quickly()
    graph = shared.open_graph(location, profile, uturns)
    with shared.progress_bar() as progress:
        facts = statistics(graph, progress)
    skipped = graph.report.skipped
    if as_json:
        report = [{"what": entry.what, "reason": entry.reason} for entry in skipped]
        click.echo(json.dumps({"name": graph.name, **facts._asdict(), "skipped": report}))
        return
    settings = graph.profile.settings() if graph.profile else {}
    nodes = max(facts.nodes, 1)
    lines = {
        "name": graph.name,
        "attribution": graph.attribution,
        "coordinates": "lonlat" if graph.lonlat else "plane" if graph.has_coordinates else "none",
        "unit": graph.unit,
        "imported with": ", ".join(f"{name} {value}" for name, value in settings.items()),
        "nodes": facts.nodes,
        "edges": f"{facts.edges} ({facts.edges / nodes:.2f} a node)",
        "bans": f"{facts.bans} ({facts.bans / nodes:.1%} of the nodes)",
        "long bans": facts.long_bans,
        "turn costs": graph.prices.size or "",
        "U-turns": graph.uturns,
        "strong components": f"{facts.strong_components} (largest: {facts.largest_component} nodes)",
        "split nodes": facts.split_nodes,
        "redundant split nodes": facts.redundant_split_nodes,
    }
    text = [f"{name}: {value}" for name, value in lines.items() if value != ""]
    if skipped:
        text += ["", "import report, by reason:"]
        reasons: Counter[str] = Counter()
        for entry in skipped:
            number = entry.what.partition(" ")[0].replace(",", "")  # one entry may stand for "12 ways"
            reasons[entry.reason] += int(number) if number.isdecimal() and len(number) < 20 else 1
        text += [f"{count:8}  {reason}" for reason, count in reasons.most_common()]
        text += ["", "skipped or noted:", *(f"  {entry.what}: {entry.reason}" for entry in skipped)]
    click.echo("\n".join(printable(line, 500) for line in text))
