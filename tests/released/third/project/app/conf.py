import time

DRAIN_SECONDS = 120
SPOOL_BYTES = 50 * 1024**2


def rest(pause_ms):
    time.sleep(pause_ms)
