raise RuntimeError("a module whose name starts with _ is not searched")
