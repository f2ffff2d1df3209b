"""Return levels: how large is the 100-year event, and has it changed?"""
