"""Watches the editor's process, since an editor that crashes may leave our input open."""

import os
import sys
import threading
import time
from collections.abc import Callable

_SECONDS_BETWEEN_CHECKS = 1


def when_gone(process_id: int, then: Callable[[], None]) -> None:
    def watch() -> None:
        while _is_alive(process_id):
            time.sleep(_SECONDS_BETWEEN_CHECKS)
        then()

    threading.Thread(target=watch, daemon=True).start()


def _is_alive(process_id: int) -> bool:
    # On Windows, any signal would end the process.
    if sys.platform == "win32":
        import ctypes

        synchronize, timed_out = 0x100000, 0x102
        handle = ctypes.windll.kernel32.OpenProcess(synchronize, False, process_id)
        is_running = ctypes.windll.kernel32.WaitForSingleObject(handle, 0) == timed_out
        ctypes.windll.kernel32.CloseHandle(handle)
        return bool(is_running)
    try:
        os.kill(process_id, 0)
    except PermissionError:
        return True  # it is another user's
    except (OSError, OverflowError):
        return False
    return True
