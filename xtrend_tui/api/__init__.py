"""The product from Python: the commands' steps on files and on labelled data, and the array functions."""
