"""The figures of docs/validation.md, one topic a module. The tests hold them to their limits."""
