"""The largest project that the application accepts."""

MAX_LOCATIONS = 500_000
MAX_ALTERNATIVES = 200
MAX_YEARS = 30
MAX_ACTIVE = 4
MAX_SERVICE_LIFE = 100
MAX_TABLE_ROWS = 10_000_000
MAX_CANDIDATES = 30_000_000  # eligible pairs of location and alternative, times planning years
MAX_LOCATION_YEARS = 20_000_000  # locations, times the years whose benefits count
MAX_DOLLARS = 1e13
MAX_CRASHES = 1e7
MIN_CRF = -10.0
EARLIEST_YEAR = 1900
LATEST_YEAR = 2300
