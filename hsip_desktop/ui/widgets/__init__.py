"""Small parts that every page shares."""
