"""Moving along the timeline."""

from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host


def add_playback_commands(host: Host) -> None:
    """The first five are never disabled, or their keys would fall to a picker or a list."""
    playback = host.playback
    host.commands.add(
        Command("play", "Play or pause", playback.toggle, "Space P"),
        Command("forward", "Step forward", lambda: playback.step(True), "PgDown ."),
        Command("back", "Step back", lambda: playback.step(False), "PgUp ,"),
        Command("start", "Go to the start", lambda: playback.seek(0), "Home"),
        Command("end", "Skip to the end", lambda: playback.seek(1), "End"),
        Command("later", "Scrub forward", lambda: playback.seek(playback.share + 0.05), "Shift+PgDown"),
        Command("earlier", "Scrub back", lambda: playback.seek(playback.share - 0.05), "Shift+PgUp"),
        Command("faster", "Play faster", lambda: playback.change_speed(True), "]"),
        Command("slower", "Play slower", lambda: playback.change_speed(False), "["),
        Command(
            "leg",
            "Jump to the next stop",
            host.player.jump_to_next_stop,
            "S",
            lambda: host.has_answer() and host.document.trip.stops,
        ),
        Command(
            "blocked",
            "Jump to the next ban",
            host.player.jump_to_blocked_turn,
            "B",
            host.has_answer,
            tip="Goes to the next step that meets a banned turn.",
        ),
    )
