"""Why the route goes this way, and not another."""
