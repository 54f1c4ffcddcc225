"""The forms that an OSM file comes in. Each is read into the same blocks of objects."""
