MAX_BYTES = 10 * 1024 * 1024  # 10 MB


def show(size):
    print(f"{size / 1024**3:.1f} GB")


def convert(size):
    size_mb = size / 2**20
    return size_mb
