"""Return levels, and how they change. Low extremes come in as the maxima of −x, and go out in their own sign."""
