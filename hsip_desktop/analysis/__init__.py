"""A plan as the tables, charts and sentences that every view and report shows."""
