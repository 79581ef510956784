"""TOML in, a validated Scenario out."""
