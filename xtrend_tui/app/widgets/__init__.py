"""The areas that screens are made of."""
