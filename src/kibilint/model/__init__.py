"""What the stages hand each other: quantities, links, rules and findings."""
