"""GPR, the thesis's text format, with our additions (docs/gpr-format.md)."""
