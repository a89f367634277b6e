"""Number formats, labels and the glossary."""
