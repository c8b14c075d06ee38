"""HSIP Desktop."""
