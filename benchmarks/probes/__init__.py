"""What is timed inside an installation. Each function runs in a process of its own."""
