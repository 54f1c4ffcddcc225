"""What tags mean for one vehicle at one time: who may drive where, and how fast."""
