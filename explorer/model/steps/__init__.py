"""What each step of a search did, and how to say it."""
