"""One module a speed-up technique. They see a working graph and know nothing of bans."""
