MAX_BYTES = 10 * 1024 * 1024  # 10 MB


def fits(size_mb, limit_gb):
    return size_mb < limit_gb
