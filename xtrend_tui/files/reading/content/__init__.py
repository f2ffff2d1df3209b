"""From a path to its bytes and its text."""
