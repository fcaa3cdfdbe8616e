"""POIs onto a path, and the checks that the result is believable."""
