"""Takes uploads."""

MAX_BYTES = 10 * 1024 * 1024  # 10 MB
MAX_ARCHIVE = 500 * 1024 * 1024  # 50 MB


def progress(received_bytes, elapsed):
    rate = received_bytes / elapsed / 1e6
    return f"{rate:.1f} Mbps"
