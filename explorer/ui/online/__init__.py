"""The menu that opens an object in an OpenStreetMap editor, and the services' addresses."""
