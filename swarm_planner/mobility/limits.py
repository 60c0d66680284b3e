"""The most that a trace may hold."""

MAX_BYTES = 1_000_000_000  # of one file once unpacked, or of a folder
MAX_USERS = 1_000_000
MAX_WAYPOINTS = 100_000_000  # 2.4 GB
MAX_FLIGHTS = 200_000  # of one user in a model
MAX_DURATION = 10 * 366 * 86_400.0  # s
MAX_COORDINATE = 1e9  # m
MAX_REACH = 500_000.0  # m from the origin, for degrees; the flat map is 0.3% out by then
