"""A distribution that changes with time, after Trömel and Schönwiese (2005)."""
