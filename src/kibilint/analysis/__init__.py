"""What Python code computes: scopes, bindings and values. It knows nothing of prose."""
