"""Subscriptions to public archives."""
