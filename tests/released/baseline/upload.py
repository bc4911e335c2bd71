MAX_BYTES = 10 * 1024 * 1024  # 10 MB


def show(size):
    print(f"{size / 1000**3:.1f} GiB")
