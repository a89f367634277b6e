"""What `windsite assess` prints."""
