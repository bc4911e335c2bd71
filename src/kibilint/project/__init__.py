"""What surrounds the checked files: settings, discovery, git and baselines."""
