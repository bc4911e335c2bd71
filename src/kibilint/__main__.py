import os
import sys

if __name__ == "__main__":
    # `python -m` puts the checked tree on the import path, where it could pass for libraries.
    if not sys.flags.safe_path and sys.path[0] in ("", os.getcwd()):
        del sys.path[0]
    from kibilint.cli import run

    run()
