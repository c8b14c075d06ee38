"""One module for each family of rules. Each states its rules as the three kinds in `kinds.py`."""
