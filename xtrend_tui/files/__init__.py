"""Reading records and configs, and writing results."""
