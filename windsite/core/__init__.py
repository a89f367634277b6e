"""What every app uses: messages, number formats, jobs, locks, bulk SQL and stored files."""
