"""What a campaign's flights show, with its sampling error."""
