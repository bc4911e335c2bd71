def fits(size_mb, limit_gb):
    return size_mb < limit_gb
