"""Moving along the timeline."""

from collections.abc import Callable
from functools import partial

from explorer.model.search.playback import Playback
from explorer.ui.host.commands import Command, Commands, Section

_CONTROLS: dict[str, tuple[str, str, Callable[[Playback], object]]] = {
    "play": ("&Play or pause", "P", Playback.toggle),
    "forward": ("Step &forward", ".", lambda playback: playback.step(True)),
    "back": ("Step &back", ",", lambda playback: playback.step(False)),
    "start": ("To the &start", "Home", lambda playback: playback.seek(0)),
    "end": ("Skip to the &end", "End", lambda playback: playback.seek(1)),
    "later": ("Scrub f&orward", "PgDown", lambda playback: playback.seek(playback.share + 0.05)),
    "earlier": ("Scrub b&ack", "PgUp", lambda playback: playback.seek(playback.share - 0.05)),
    "faster": ("Fas&ter", "]", lambda playback: playback.change_speed(True)),
    "slower": ("Slo&wer", "[", lambda playback: playback.change_speed(False)),
}


def add_commands(commands: Commands) -> None:
    stage = commands.stage
    for name, (title, key, act) in _CONTROLS.items():
        commands.add(
            Section.TIMELINE,
            Command(name, title, partial(stage.player.control, act), key, commands.has_answer),
        )

    def next_leg() -> None:
        if run := stage.session.run():
            stage.player.control(lambda playback: playback.next_leg(run))

    commands.add(
        Section.STEPS,
        Command(
            "leg",
            "To the ne&xt stop",
            next_leg,
            "S",
            lambda: commands.has_answer() and stage.session.trip.stops,
        ),
        Command("blocked", "&Next blocked turn", stage.player.jump_to_blocked_turn, "B", commands.has_answer),
    )
