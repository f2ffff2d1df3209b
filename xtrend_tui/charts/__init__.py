"""What a chart is, and its two painters: the terminal and the figure file."""
