"""What a standing network is worth, kept current link by link."""
