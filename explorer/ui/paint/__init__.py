"""What all painting of the map shares: the frame, styles and symbols."""
