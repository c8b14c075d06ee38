"""What a planner saves: locations, alternatives, scenarios and plans, and the file that holds them."""
