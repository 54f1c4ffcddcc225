"""Tables as people save them, in a file or in memory, before any meaning is given to their columns."""
