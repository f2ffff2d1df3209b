"""The machinery under every analysis: cached steps, pages as plain data, workers and export."""
