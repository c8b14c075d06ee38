"""Candidates and their values, the rules, the search for the best plan, and the audit of any plan."""
