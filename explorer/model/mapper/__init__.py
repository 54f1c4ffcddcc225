"""The mapper's tools: getting a town, finding bad restrictions in it, and sending the fix back."""
