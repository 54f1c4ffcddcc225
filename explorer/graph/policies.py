"""The U-turn policies, in a module of their own so that `--help` need not load the compiler."""

UTURN_POLICIES = ("anywhere", "dead-ends", "never")
