"""What the stages hand each other: quantities, rules and findings."""
