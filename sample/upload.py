"""Takes uploads."""

MAX_BYTES = 10 * 1024 * 1024  # 10 MB
UPLOAD_IDLE_SECONDS = 3600


def add_options(parser):
    parser.add_argument("--chunk", default=8 * 1024**2, help="chunk size (default: 2 MiB)")


def has_room(used_mb, quota_gb):
    return used_mb < quota_gb


def progress(received_bytes, elapsed):
    rate = received_bytes / elapsed / 1e6
    return f"{rate:.1f} Mbps"
