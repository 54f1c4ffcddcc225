"""The U-turn policies. Apart from the bans, so that `--help` need not load the compiler."""

UTURN_POLICIES = ("anywhere", "dead-ends", "never")
